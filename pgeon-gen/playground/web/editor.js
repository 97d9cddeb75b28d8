// The editor for a calculus.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, linter } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

const RESERVED = /^(main|type|function|binder|rule|tree|strategy|where)$/;
const DECLARATION = /^(import|notation|rewrite|claim|input|example|model|semantics|sequents|extern)$/;

const language = StreamLanguage.define({
  languageData: { commentTokens: { line: "//" } },
  startState: () => ({ isInComment: false }),
  token(stream, state) {
    if (state.isInComment || stream.match("/*")) {
      state.isInComment = !stream.match(/^.*?\*\//);
      if (state.isInComment) stream.skipToEnd();
      return "comment";
    }
    const isFirst = stream.sol();
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^"[^"]*"?/)) return "string";
    if (stream.match(/^(==>|-->|==X|@\w+)/)) return "keyword";
    const word = stream.match(/^[\p{L}_][\p{L}\d_']*/u)?.[0] ?? stream.next();
    if (RESERVED.test(word) || (isFirst && DECLARATION.test(word))) return "keyword";
    return /^\p{Lu}/u.test(word) ? "typeName" : null;
  },
});

/** `check` takes the text, and resolves to its diagnostics. Tab is left to move the focus. */
export function createEditor(parent, { check, prove }) {
  const view = new EditorView({
    parent,
    extensions: [
      lineNumbers(),
      history(),
      language,
      syntaxHighlighting(classHighlighter),
      linter((view) => check(view.state.doc.toString()), { delay: 250 }),
      lintGutter(),
      keymap.of([{ key: "Mod-Enter", run: () => (prove(), true) }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The calculus" }),
    ],
  });
  return {
    text: () => view.state.doc.toString(),
    line: (offset) => view.state.doc.lineAt(Math.min(offset, view.state.doc.length)).number,
    set: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
  };
}
