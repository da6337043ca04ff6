// Starts one S3 server for all the tests.
import { startS3 } from '../cluster/setup/s3.mjs';

export default async function setUp({ provide }) {
  const { endpoint, stop } = await startS3();
  provide('endpoint', endpoint);
  return stop;
}
