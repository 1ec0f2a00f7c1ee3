import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { V4WorkerOptionsShape } from "miniflare";
import { parse } from "smol-toml";
import { packageRoot } from "./package-root.ts";

/** The parts of wrangler.toml that a local server needs. */
interface WranglerConfiguration {
  name: string;
  compatibility_date: string;
  d1_databases: { binding: string }[];
  r2_buckets: { binding: string }[];
  durable_objects: { bindings: { name: string; class_name: string }[] };
  queues: {
    producers: { binding: string; queue: string }[];
    consumers: {
      queue: string;
      max_batch_size: number;
      max_batch_timeout: number;
      max_retries?: number;
      dead_letter_queue?: string;
    }[];
  };
  ratelimits: { name: string; namespace_id: string; simple: { limit: number; period: 10 | 60 } }[];
}

/**
 * The Worker's bindings, read from wrangler.toml so that local and deployed cannot drift apart.
 * Stores are named by their binding, so local data survives a change of the Cloudflare names.
 */
export async function localBindings(
  variables: Record<string, string>,
): Promise<V4WorkerOptionsShape> {
  const text = await readFile(join(packageRoot(), "wrangler.toml"), "utf8");
  const wrangler = parse(text) as unknown as WranglerConfiguration;
  const { producers, consumers } = wrangler.queues;
  return {
    name: "moraine",
    compatibilityDate: wrangler.compatibility_date,
    bindings: variables,
    d1Databases: wrangler.d1_databases.map(({ binding }) => binding),
    r2Buckets: wrangler.r2_buckets.map(({ binding }) => binding),
    durableObjects: Object.fromEntries(
      wrangler.durable_objects.bindings.map(({ name, class_name }) => [
        name,
        { className: class_name, useSQLite: true },
      ]),
    ),
    queueProducers: Object.fromEntries(producers.map(({ binding, queue }) => [binding, queue])),
    queueConsumers: Object.fromEntries(
      consumers.map((consumer) => [
        consumer.queue,
        {
          maxBatchSize: consumer.max_batch_size,
          maxBatchTimeout: consumer.max_batch_timeout,
          maxRetries: consumer.max_retries,
          deadLetterQueue: consumer.dead_letter_queue,
        },
      ]),
    ),
    ratelimits: Object.fromEntries(
      wrangler.ratelimits.map(({ name, namespace_id, simple }) => [
        name,
        { namespace_id, simple: { ...simple, limit: limitFrom(variables, name) ?? simple.limit } },
      ]),
    ),
  };
}

function limitFrom(variables: Record<string, string>, binding: string): number | undefined {
  const text = variables[`MORAINE_${binding}`];
  if (text === undefined) return undefined;
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new Error(`MORAINE_${binding} must be a number of requests a minute, 1 or more.`);
}
