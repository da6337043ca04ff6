// The kernels that write tables. The build exports them beside those of index.ts.
export * from './snappy';
export * from './table-rows';
