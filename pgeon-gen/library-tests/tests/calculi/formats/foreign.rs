//! Formats that we know and do not read.

use crate::problems::expect;
use pgeon_runtime::Status::*;
use pgeon_runtime::input::decode;

#[test]
fn a_known_format_is_named() {
    let files = [
        ("SMT-LIB", "; a comment\n(set-logic QF_UF)\n(declare-const p Bool)\n(assert p)\n(check-sat)"),
        ("SMV", "-- a lamp\nMODULE main\nVAR on : boolean;\nLTLSPEC G on"),
        ("TLSF", "INFO {\n  TITLE: \"lamp\"\n}\nMAIN { }"),
        ("DFG", "% a comment\nbegin_problem(lamp).\nend_problem."),
        ("Otter", "set(auto).\nformula_list(usable).\np.\nend_of_list."),
        ("Otter", "% a comment\nlist(sos).\np.\nend_of_list."),
        ("functional", "Prefix(:=<urn:lamp#>)\nOntology(SubClassOf(:A :B))"),
        ("Manchester", "Class: Lamp\n  SubClassOf: Thing"),
        ("RDF/XML", "<?xml version=\"1.0\"?>\n<rdf:RDF></rdf:RDF>"),
        ("Turtle", "@prefix : <urn:lamp#> .\n:a a :B ."),
        ("KRSS", "(define-primitive-concept lamp thing)"),
        ("QDIMACS", "p cnf 1 1\na 1 0\n1 0"),
        ("wcnf", "p wcnf 1 1 2\n2 1 0"),
        ("WCNF", "c no header\nh 1 2 0\n3 -1 0"),
        ("AIGER", "aag 1 1 0 1 0\n2\n3"),
        ("HOA", "HOA: v1\nStates: 1\n--BODY--\n--END--"),
        ("LOP", "on(X) <- lamp(X).\nlamp(a).\n?- on(a)."),
        ("TRP++", "and([or([p]), always(or([not(p)]))])."),
        ("Promela", "bool on;\nactive proctype lamp() { on = true }"),
    ];
    for (format, text) in files {
        expect(&[("fol", text, Inappropriate, format), ("ltl", text, Inappropriate, format)]);
    }
}

#[test]
fn a_text_that_only_resembles_one_keeps_its_reading_or_its_error() {
    expect(&[
        ("prop", "MODULE main", Satisfiable, ""),
        ("prop", "(assert -> ", SyntaxError, ""),
        ("prop", "fof(a, axiom, p <- q).", SyntaxError, "1:17"),
    ]);
}

#[test]
fn an_archive_is_named() {
    for start in [&b"\x1F\x8B\x08"[..], b"\xFD7zXZ\0", b"BZh91AY&SY", b"\x28\xB5\x2F\xFD"] {
        assert!(decode(start.to_vec()).unwrap_err().contains("compressed"));
    }
}
