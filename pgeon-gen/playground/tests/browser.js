// Drives a built playground in Chromium: `node tests/browser.js SITE [SCREENSHOTS]`.

import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, extname, join } from "node:path";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

const [site, shots] = process.argv.slice(2);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

// It serves from a folder, as many hosts do.
const server = createServer((request, response) => {
  const file = join(site, request.url === "/folder/" ? "index.html" : basename(request.url));
  const isThere = request.url.startsWith("/folder/") && existsSync(file);
  response.writeHead(isThere ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" });
  response.end(isThere ? readFileSync(file) : "");
}).listen(0, "127.0.0.1");
await new Promise((ready) => server.on("listening", ready));
const home = `http://127.0.0.1:${server.address().port}/folder/`;

const executablePath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-quic"] });
after(() => Promise.all([browser.close(), server.close()]));

/** Runs a test on a fresh page, which may have no error and ask no other host for anything. */
function visit(name, body, viewport = { width: 1280, height: 900 }) {
  test(name, async () => {
    const page = await browser.newPage({ viewport });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(home) || faults.push(request.url()));
    await page.goto(home);
    await says(page, "A theorem");
    await body(page);
    if (shots) await page.screenshot({ path: join(shots, `${name.replaceAll(" ", "-")}.png`), fullPage: true });
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const says = (page, text, id = "status") => page.locator(`#${id}`, { hasText: text }).waitFor();

async function prove(page, problem, status) {
  await page.fill("#problem", problem);
  await page.press("#problem", "Enter");
  await says(page, status);
}

async function append(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(text);
}

async function saved(page, id) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(id)]);
  return readFileSync(await download.path());
}

test("the download is small", () => {
  // The page fetches the runtime's source only for a visitor who asks for a crate.
  const loaded = readdirSync(site).filter((file) => file !== "runtime.json");
  const bytes = loaded.reduce((sum, file) => sum + gzipSync(readFileSync(join(site, file))).length, 0);
  console.log(`${bytes} bytes, compressed`);
  assert.ok(bytes < 2_000_000);
});

visit("a proof", async (page) => {
  await says(page, /^Verified: \d+ steps/, "verdict");
  const proof = page.frameLocator("iframe");
  await proof.locator("#first").click();
  await proof.locator(".closed").first().waitFor({ state: "hidden" });
  await proof.locator("#last").click();
  await proof.locator(".closed").first().waitFor();
  assert.match(String(await saved(page, "#proof-latex")), /begin\{forest\}/);
});

visit("a countermodel on a phone", async (page) => {
  await page.fill("#problem", "p -> ");
  await page.click("#signs [title=box]");
  await page.keyboard.type("<>p\n");
  await says(page, "Not a theorem");
  await says(page, "Verified: a model with 2 world(s)", "verdict");
  assert.equal(await page.frameLocator("iframe").locator(".world").count(), 2);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}, { width: 375, height: 740 });

visit("an edit with an error", async (page) => {
  await append(page, "// 𝔸 □\nrule slip : □A --> nand(A)\n");
  await says(page, "nand", "errors");
  assert.equal(await page.locator(".cm-lintRange-error").textContent(), "nand");
  await page.keyboard.press("Control+Enter");
  await says(page, "nand", "report");
});

visit("an unsound rule", async (page) => {
  await append(page, "rule T : ◇A --> A\n");
  await page.click("#test");
  await says(page, "The test fails");
  await says(page, "The rule `T`", "report");
});

visit("a stopped search", async (page) => {
  const holes = [...Array(14).keys()];
  const nests = [...holes, 14].map((pigeon) => holes.map((hole) => `p${pigeon}_${hole}`).join(" | "));
  const pairs = holes.flatMap((hole) => [...holes, 14].flatMap((a) => holes.slice(0, a).map((b) => `~p${a}_${hole} | ~p${b}_${hole}`)));
  await prove(page, `${[...nests, ...pairs].join(", ")} |-`, "Searching");
  await page.click("#stop");
  await says(page, "Stopped");
  await prove(page, "p | ~p", "A theorem");
});

visit("rules by hand", async (page) => {
  await page.fill("#problem", "[](p & q) -> p");
  await page.click("#by-hand");
  await says(page, "after 0 steps");
  await page.keyboard.press("Enter");
  await says(page, "after 1 step");
  await page.click("#undo");
  for (const steps of [0, 1, 2, 3]) {
    await says(page, `after ${steps} step`);
    if (shots && steps === 2) await page.screenshot({ path: join(shots, "steps-on-offer.png") });
    await page.locator("#branches button", { hasText: ["both", "T:", "both", "clash"][steps] }).first().click();
  }
  await says(page, "Verified: 4 steps", "verdict");
});

visit("quantifiers without threads", async (page) => {
  await page.selectOption("#logic", "fol");
  await says(page, "rules of fol", "verdict");
  const group = "all x. all y. all z. m(m(x, y), z) = m(x, m(y, z)), all x. m(e, x) = x, all x. m(i(x), x) = e";
  await prove(page, `${group} |- m(a, b) = m(b, a)`, "Not a theorem");
  await says(page, "6 term(s)", "verdict");
  await prove(page, `${group} |- i(m(a, b)) = m(i(b), i(a))`, "A theorem");
  assert.match(String(await saved(page, "#latex")), /documentclass/);
  const files = Object.keys(unzipSync(await saved(page, "#crate")));
  assert.ok(["Cargo.toml", "src/rules.rs", "runtime/src/lib.rs"].every((file) => files.includes(`fol-prover/${file}`)));
});

visit("a shared link", async (page) => {
  const mark = "</script><img src=x onerror=alert(1)>";
  await append(page, `//! ${mark}\n`);
  await prove(page, `[]'${mark}' -> <>q`, "Not a theorem");
  await page.click("#share");
  const link = await page.inputValue("#link");
  await page.goto("about:blank");
  await page.goto(link);
  await says(page, "Not a theorem");
  assert.ok((await page.locator(".cm-content").textContent()).includes(mark));
  const model = page.frameLocator("iframe");
  await model.getByText(mark).first().waitFor();
  assert.equal((await page.locator("img[src]").count()) + (await model.locator("img").count()), 0);
  await page.goto(link.slice(0, -40));
  await says(page, "damaged");
  await page.goto(link);
  await says(page, "Not a theorem");
});
