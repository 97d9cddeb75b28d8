//! `pgeon lsp`: help for an editor, by the Language Server Protocol.

mod analysis;
mod completion;
mod highlight;
mod names;
mod navigation;
mod places;
mod watcher;

use crate::error::Error;
use analysis::Workspace;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, OneOf, PublishDiagnosticsParams, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, TextDocumentSyncKind, Uri,
};
use watcher::Watcher;

fn capabilities() -> ServerCapabilities {
    let tokens = SemanticTokensOptions {
        legend: highlight::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let triggers = Some(["@", "\"", "/"].map(str::to_string).into());
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        definition_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters: triggers, ..Default::default() }),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        semantic_tokens_provider: Some(tokens.into()),
        ..Default::default()
    }
}

/// Serves one editor on standard input and output, and says whether it took its leave as the protocol asks.
pub fn serve() -> Result<bool, Error> {
    let broken = |error: &dyn std::fmt::Display| Error::new(format!("the connection to the editor is broken: {error}"));
    let (connection, threads) = Connection::stdio();
    let editor = connection.initialize(serde_json::json!(capabilities())).map_err(|error| broken(&error))?;
    let send = |message: Message| connection.sender.send(message).map_err(|error| broken(&error));
    let mut workspace = Workspace::default();
    let mut watcher = Watcher::new(&editor);
    watcher.watch_workspace().map_or(Ok(()), send)?;
    let mut is_shut_down = false;
    for message in &connection.receiver {
        match message {
            Message::Request(request) if is_shut_down => {
                let refusal = "the server has been shut down, and waits only for `exit`".to_string();
                send(Response::new_err(request.id, ErrorCode::InvalidRequest as i32, refusal).into())?;
            }
            Message::Request(request) if request.method == request::Shutdown::METHOD => {
                is_shut_down = true;
                send(Response::new_ok(request.id, ()).into())?;
            }
            Message::Request(request) => send(crate::on_large_stack(|| answer(&workspace, request)).into())?,
            Message::Notification(news) if news.method == notice::Exit::METHOD => break,
            Message::Notification(news) if !is_shut_down => {
                let replies = crate::on_large_stack(|| hear(&mut workspace, news)).unwrap_or_default();
                replies.into_iter().chain(watcher.watch_folders(&workspace.folders)).try_for_each(send)?;
            }
            Message::Notification(_) | Message::Response(_) => {}
        }
    }
    drop(connection);
    threads.join().map_err(|error| broken(&error))?;
    Ok(is_shut_down)
}

fn respond<R: request::Request>(
    request: Request,
    work: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Response {
    match serde_json::from_value(request.params).map(work) {
        Ok(Ok(result)) => Response::new_ok(request.id, result),
        Ok(Err(refusal)) => Response::new_err(request.id, ErrorCode::RequestFailed as i32, refusal),
        Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}

fn answer(workspace: &Workspace, request: Request) -> Response {
    match request.method.as_str() {
        request::GotoDefinition::METHOD => respond::<request::GotoDefinition>(request, |it| {
            navigation::definition(workspace, &it.text_document_position_params)
        }),
        request::HoverRequest::METHOD => respond::<request::HoverRequest>(request, |it| {
            Ok(navigation::hover(workspace, &it.text_document_position_params))
        }),
        request::PrepareRenameRequest::METHOD => {
            respond::<request::PrepareRenameRequest>(request, |it| navigation::prepare_rename(workspace, &it).map(Some))
        }
        request::Rename::METHOD => respond::<request::Rename>(request, |it| {
            navigation::rename(workspace, &it.text_document_position, &it.new_name).map(Some)
        }),
        request::Completion::METHOD => respond::<request::Completion>(request, |it| {
            Ok(completion::complete(workspace, &it.text_document_position).map(Into::into))
        }),
        request::SemanticTokensFullRequest::METHOD => respond::<request::SemanticTokensFullRequest>(request, |it| {
            Ok(workspace.analyse(&it.text_document.uri).map(|analysis| highlight::tokens(&analysis).into()))
        }),
        other => {
            Response::new_err(request.id, ErrorCode::MethodNotFound as i32, format!("pgeon does not offer `{other}`"))
        }
    }
}

/// Takes in a change. Any open file may import the one that has changed, so all get their diagnostics again.
fn hear(workspace: &mut Workspace, news: Notification) -> Option<Vec<Message>> {
    let publish = |uri: Uri, diagnostics| {
        let all = PublishDiagnosticsParams { uri, diagnostics, version: None };
        Message::from(Notification::new(notice::PublishDiagnostics::METHOD.to_string(), all))
    };
    let mut replies = Vec::new();
    match news.method.as_str() {
        notice::DidOpenTextDocument::METHOD => {
            let opened =
                serde_json::from_value::<lsp_types::DidOpenTextDocumentParams>(news.params).ok()?.text_document;
            workspace.set(opened.uri, opened.text);
        }
        notice::DidChangeTextDocument::METHOD => {
            let mut change: lsp_types::DidChangeTextDocumentParams = serde_json::from_value(news.params).ok()?;
            workspace.set(change.text_document.uri, change.content_changes.pop()?.text);
        }
        notice::DidCloseTextDocument::METHOD => {
            let closed =
                serde_json::from_value::<lsp_types::DidCloseTextDocumentParams>(news.params).ok()?.text_document;
            workspace.close(&closed.uri);
            replies.push(publish(closed.uri, Vec::new()));
        }
        notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {}
        _ => return None,
    }
    replies.extend(workspace.diagnose().into_iter().map(|(uri, diagnostics)| publish(uri, diagnostics)));
    Some(replies)
}
