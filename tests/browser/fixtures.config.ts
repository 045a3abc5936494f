import config from './playwright.config.ts';

export default { ...config, testMatch: 'version-1.write.ts' };
