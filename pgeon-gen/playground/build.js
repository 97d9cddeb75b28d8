// Bundles the page into the folder that is given. `cargo xtask playground` runs this, and adds the module.

import { build } from "esbuild";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const outdir = process.argv[2];
const { metafile } = await build({
  entryPoints: ["web/page.js", "web/worker.js", "web/page.css", "web/index.html"],
  loader: { ".html": "copy" },
  bundle: true,
  minify: true,
  format: "esm",
  metafile: true,
  outdir,
});

// The libraries in the bundle ask that their licences go with it.
const folders = Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
const notice = (folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace("node_modules/", "")}\n\n${readFileSync(join(folder, file), "utf8")}`;
};
writeFileSync(join(outdir, "licences.txt"), [...new Set(folders)].sort().map(notice).join("\n\n"));
