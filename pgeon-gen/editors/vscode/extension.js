const { LanguageClient } = require("vscode-languageclient/node");

const client = new LanguageClient("pgeon", "Pgeon", { command: "pgeon", args: ["lsp"] }, { documentSelector: [{ language: "pgeon" }] });

exports.activate = () => client.start();
exports.deactivate = () => client.stop();
