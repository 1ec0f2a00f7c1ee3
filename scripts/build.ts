import { bundleCommand, bundleWorker } from "./bundle.ts";

await Promise.all([
  bundleWorker("src/worker.ts", "dist/worker.js"),
  bundleCommand("src/cli/main.ts", "dist/cli.js"),
]);
