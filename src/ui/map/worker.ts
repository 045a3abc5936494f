import { jobServer, type Job } from '../../analysis/maps/jobs.ts';

const serve = jobServer();
addEventListener('message', ({ data }: MessageEvent<Job>) => postMessage(serve(data)));
