import { aliasQuestion } from '../../api/baskets/aliases.js';
import { option } from '../../model/options/spelling.js';
import { formatDuration, plural } from '../../model/text.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { present } from '../terminal/present.js';
import { SEE_INSPECT } from '../terminal/views.js';

export async function run(call: Call<'aliases'>): Promise<void> {
  await present(aliasQuestion(inputsOf(call), call.options), call.options, {
    closing({ proposals, milliseconds }) {
      const advice =
        proposals > 0
          ? `Delete the lines that are wrong, and give the file to ${option('aliases')}.`
          : `Try a lower ${option('minCount')}, or ${option('distance', 2)}. ${SEE_INSPECT}.`;
      return `${plural(proposals, 'proposal')} in ${formatDuration(milliseconds)}. ${advice}\n`;
    },
  });
}
