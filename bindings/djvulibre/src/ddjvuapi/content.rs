//! Outlines, text and annotations, handed out as expressions.

use std::ffi::c_int;

use djvukit::chunks::ComponentKind;

use super::directory::page_entry;
use super::document::Document;
use super::job::{Hitch, Status};
use crate::boundary::{Text, with};
use crate::content;
use crate::expression::Expr;
use crate::miniexp::Value;

fn hand_out(document: Option<&Document>, get: impl FnOnce(&djvukit::Document) -> Result<Expr, Hitch>) -> Value {
    with(document, Value::symbol("failed"), |document| match document.ask(get) {
        Ok(expr) => document.pins.add(&expr),
        Err(Status::Failed) => Value::symbol("failed"),
        Err(Status::Stopped) => Value::symbol("stopped"),
        Err(_) => Value::DUMMY,
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_miniexp_release(document: Option<&Document>, value: Value) {
    with(document, (), |document| document.pins.release(value));
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_outline(document: Option<&Document>) -> Value {
    hand_out(document, |document| Ok(document.outline_data()?.map_or(Expr::NIL, |data| content::outline(&data))))
}

/// The format has no other annotations for a whole document than the shared ones, which `compat` asks for.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_anno(document: Option<&Document>, compat: c_int) -> Value {
    hand_out(document, |document| {
        let shared = document.entries().iter().position(|entry| entry.kind == ComponentKind::SharedAnnotations);
        Ok(shared.filter(|_| compat != 0).map_or(Ok(Expr::NIL), |entry| content::annotations(document, entry))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_pagetext(document: Option<&Document>, page: c_int, detail: Text) -> Value {
    hand_out(document, |document| {
        let form = document.form(page_entry(document, page)?)?;
        Ok(content::page_text(&form, content::detail(detail.bytes().unwrap_or_default()))?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_pageanno(document: Option<&Document>, page: c_int) -> Value {
    hand_out(document, |document| Ok(content::annotations(document, page_entry(document, page)?)?))
}
