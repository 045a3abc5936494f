export * from './context.ts';
export * from './definition.ts';
export * from './geometry.ts';
export * from './maths.ts';
export * from './parameters.ts';
export * from './signal.ts';
export * from './survey.ts';
export * from './timing.ts';
