// The main module of a worker thread: piscina's own, and the one function of piscina's that our handlers need.
require('../node_modules/piscina/dist/worker.js');
const { markMovable } = require('../node_modules/piscina/dist/common.js');
const { kTransferable, kValue } = require('../node_modules/piscina/dist/symbols.js');

/** As `Piscina.move`, which would load the whole pool into each thread. Its mark is known only within this bundle. */
exports.moving = (value, buffers) => {
  const result = { [kValue]: value, [kTransferable]: buffers };
  markMovable(result);
  return result;
};
