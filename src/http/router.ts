import type { Result } from "hono/router";
import { TrieRouter } from "hono/router/trie-router";
import { LRUCache } from "lru-cache";

/**
 * Our paths overlap too much for Hono's fastest router, and walking its trie is a third of the
 * work of a warm install request. Those ask for the same few paths, so the matches are kept.
 */
export class RememberingRouter<T> extends TrieRouter<T> {
  readonly #matches = new LRUCache<string, Result<T>>({
    maxSize: 1024 * 1024,
    sizeCalculation: (_, path) => 1024 + 2 * path.length,
  });

  override match(method: string, path: string): Result<T> {
    if (method !== "GET") return super.match(method, path);
    let result = this.#matches.get(path);
    if (!result) {
      result = super.match(method, path);
      this.#matches.set(path, result);
    }
    return result;
  }
}
