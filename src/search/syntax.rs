//! Reads a regular expression in the terms of an alphabet.

use regex_syntax::ast::{self, Ast, ClassSetItem};

use crate::sequence::Alphabet;

/// Replaces each letter with the class of the letters that it stands for. Fails on syntax that an index cannot support.
pub(super) fn expand_codes(alphabet: Alphabet, pattern: &str) -> Result<String, String> {
    struct Literals(Vec<ast::Literal>);

    impl ast::Visitor for Literals {
        type Output = Vec<ast::Literal>;
        type Err = String;

        fn finish(self) -> Result<Self::Output, String> {
            Ok(self.0)
        }

        fn visit_pre(&mut self, node: &Ast) -> Result<(), String> {
            match node {
                Ast::Literal(literal) => self.0.push((**literal).clone()),
                Ast::Assertion(_) => return Err("has an anchor, which an index cannot follow; leave it out".to_owned()),
                Ast::Repetition(repetition) if !repetition.greedy => {
                    return Err(
                        "has a lazy repeat, but the longest match is taken; repeat a class that leaves out the end"
                            .to_owned(),
                    );
                }
                _ => {}
            }
            Ok(())
        }

        fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), String> {
            if let ClassSetItem::Literal(literal) = item {
                self.0.push(literal.clone());
            }
            Ok(())
        }
    }

    let tree = ast::parse::Parser::new().parse(pattern).map_err(|error| format!("is malformed: {}", error.kind()))?;
    let mut expanded = pattern.to_owned();
    for literal in ast::visit(&tree, Literals(Vec::new()))?.into_iter().rev().filter(|_| alphabet != Alphabet::Text) {
        let letter = u8::try_from(literal.c).ok();
        let own = letter.and_then(|letter| alphabet.code(letter)).map(|code| vec![alphabet.letter(code)]);
        let letters = own.or_else(|| Some(alphabet.meanings(letter?)?.to_vec()));
        let letters =
            letters.ok_or_else(|| format!("has '{}', which is not a letter of the {alphabet} alphabet", literal.c))?;
        expanded.replace_range(
            literal.span.start.offset..literal.span.end.offset,
            &format!("[{}]", letters.escape_ascii()),
        );
    }
    let mut parser = regex_syntax::ParserBuilder::new().unicode(false).utf8(false).build();
    parser
        .parse(&expanded)
        .map_err(|error| format!("is malformed: {}", error.to_string().lines().last().unwrap_or_default()))?;
    Ok(expanded)
}
