// Runs the editors' TextMate grammar with the library that VS Code uses: `node tests/grammar.js`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url));
await oniguruma.loadWASM(read("../node_modules/vscode-oniguruma/release/onig.wasm"));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../../editors/vscode/pgeon.tmLanguage.json")),
}).loadGrammar("source.pgeon");

/** The pieces of a line that have a colour, each with the first word of its scope. */
function colours(line) {
  const coloured = grammar.tokenizeLine(line, textmate.INITIAL).tokens.filter((token) => token.scopes.length > 1);
  return coloured.map((token) => `${token.scopes.at(-1).split(".")[0]} ${line.slice(token.startIndex, token.endIndex)}`);
}

test("a rule", () => {
  assert.deepEqual(colours("rule ∀L : R(A) ; ...Γ --> B where { B = @term() } // rule"), [
    "keyword rule", "entity ∀L", "variable A", "variable ...Γ", "keyword -->", "variable B", "keyword where", "variable B",
    "support @term", "comment // rule",
  ]);
});

test("a word that starts a declaration is a name elsewhere", () => {
  assert.deepEqual(colours('import "a//b.pg"'), ["keyword import", 'string "a//b.pg"']);
  assert.deepEqual(colours("function model : -> formula"), ["keyword function"]);
});
