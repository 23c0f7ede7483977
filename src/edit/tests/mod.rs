mod books;
mod cases;
mod model;
