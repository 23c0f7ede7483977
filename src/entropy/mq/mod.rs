//! The MQ coder of JPEG 2000 and JBIG2.
