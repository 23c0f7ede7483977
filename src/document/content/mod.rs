//! Text, annotations, links and search.
