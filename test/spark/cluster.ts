// Starts a standalone master and two workers on loopback, for all the Spark tests.
import { installSpark } from '../../scripts/install-spark.mjs';
import { startStandalone } from './standalone.mjs';

// Spark runs a speculative copy only on another host, and takes these two names for two hosts.
const WORKER_HOSTS = ['127.0.0.1', 'localhost'];

export default async function startCluster({ provide }) {
  const { stop, ...cluster } = await startStandalone(installSpark(), WORKER_HOSTS);
  provide('cluster', cluster);
  return stop;
}
