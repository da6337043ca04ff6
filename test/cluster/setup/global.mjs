// Starts one cluster for all the tests.
import { installSpark } from '../../../scripts/install-spark.mjs';
import { startCluster } from './cluster.mjs';

export default async function setUp({ provide }) {
  const { stop, ...cluster } = await startCluster(installSpark());
  provide('cluster', cluster);
  return stop;
}
