//! The grammar of annotations.

use crate::Error;
use crate::annotation::{Annotation, AnnotationKind, SpecFile};
use crate::error::Result;
use crate::source::Text;
use std::ops::Range;

pub fn annotation(text: &Text, range: Range<usize>) -> Result<Vec<Annotation>> {
    Ok(vec![Annotation { kind: AnnotationKind::Unsupported(crate::Symbol::new("annotation")), span: text.span(range) }])
}

pub fn file(text: &Text) -> Result<SpecFile> {
    Err(Error::unsupported(text.span(0..0), "a spec file"))
}
