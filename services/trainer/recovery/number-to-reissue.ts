import { isDeepStrictEqual } from 'node:util';
import { loadPredictor } from '../../../lib/core/models/load-predictor.ts';
import type { ModelParameters } from '../../../lib/core/models/model.ts';
import type { ModelStoreContent } from '../../../lib/stream/model-store/model-store-content.ts';
import type { Trainer } from '../core/trainer.ts';

/**
 * A journal that is run again by another tripcast gives other versions than were published, under the same numbers.
 * The newest must then be published afresh, under a number that nothing has had. Null if all is as it was stored.
 */
export function numberToReissue({ versions }: Trainer, { store, settings }: ModelStoreContent): number | null {
  const { made, newest } = versions;
  const published = store.infos().at(-1)?.version ?? 0;
  const stored = store.load(newest.info.version);
  // Loading puts an older format's parameters into today's, as the recovery did.
  const asStored = stored && loadPredictor(settings, stored.parameters).parameters;
  const isStored = asStored && isDeepStrictEqual(contentOf(asStored), contentOf(newest.predictor.parameters));
  return isStored && made >= published ? null : Math.max(made, published) + 1;
}

/** A head is stored as JSON, which has no -0. */
function contentOf({ model, head, arrays }: ModelParameters): unknown {
  return { model, head: JSON.parse(JSON.stringify(head)), arrays };
}
