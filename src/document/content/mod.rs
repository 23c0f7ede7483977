//! What a document holds beside its pictures: text, annotations, outline, links and search.

mod links;

pub(crate) use links::LinkResolver;
