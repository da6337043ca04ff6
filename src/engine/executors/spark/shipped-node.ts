// Sends this machine's Node to executors that have none, or says why it would not serve them.

import { symlinkSync } from 'node:fs';
import { machine, type } from 'node:os';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import type { Application, Reply } from './application.js';
import type { Launch } from './launch.js';

type Lack = Extract<Reply, { type: 'noNode' }>;

export class ShippedNode {
  /** The first job that has it. Spark gives a file to the jobs that follow, on executors that join later too. */
  private firstJob = Number.POSITIVE_INFINITY;

  constructor(
    private readonly application: Application,
    private readonly setup: Launch['setup'],
  ) {}

  get isSent(): boolean {
    return Number.isFinite(this.firstJob);
  }

  /** Sees to it that the next job finds a Node on this executor. */
  supply(lack: Lack): void {
    const { driverNode, shippedNode } = this.setup;
    const platform = `${type()} ${machine()}`;
    if (lack.platform !== platform) throw refusal(lack, `is for ${platform}`);
    if (lack.job >= this.firstJob) throw refusal(lack, `does not run there: ${lack.fault}`);
    if (this.isSent) return;
    // Spark knows a file by its name alone, and the user may ship a "node" too.
    symlinkSync(driverNode, shippedNode);
    this.application.send({ type: 'file', path: shippedNode });
    this.firstJob = lack.job + 1;
  }
}

function refusal({ host, platform, libc }: Lack, fault: string): UsageError {
  const archive = { 'spark.archives': 'NAME.tar.gz#node', 'spark.basketmill.node': 'node/NAME/bin/node' };
  return new UsageError(
    `The executor on ${host} has no Node 20.19+ or 22.3+, and this machine's ${fault}. Install Node there, or download ` +
      `a build for ${platform}${libc && ` with ${libc}`}, as from nodejs.org, and add ${option('sparkConf', archive)}.`,
  );
}
