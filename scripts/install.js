// Installs the dependencies when they are missing or stale. It runs on Node 20, with nothing installed.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const exists = (path) => existsSync(new URL(path, root));
const read = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));
const run = (command) => execSync(`${command} --loglevel=error`, { cwd: root, stdio: "inherit" });

const { dependencies, devDependencies } = read("package.json");
const stale = Object.entries({ ...dependencies, ...devDependencies }).some(([name, version]) => {
  const manifest = `node_modules/${name}/package.json`;
  return !exists(manifest) || read(manifest).version !== version;
});
if (stale) {
  console.log("Installing dependencies…");
  run("npm ci --include=dev --no-audit --no-fund");
}
// After an install with --ignore-scripts, the newer Node that the scripts need is missing.
if (exists("node_modules/node") && !exists("node_modules/node/bin")) {
  run("npm rebuild node --ignore-scripts=false");
}
