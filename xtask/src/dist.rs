//! `cargo xtask dist`: an archive with all that is needed to run a prover on another machine.

use crate::generate::{builder, load};
use crate::root;
use clap_complete::Shell;
use pgeon_gen::Error;
use pgeon_gen::emit::{LICENCES, about, sources, standalone};
use pgeon_gen::project::{Builder, host};
use pgeon_runtime::files::write_atomically;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// The path of a spec, or the name of a file in examples/
    name: PathBuf,
}

/// The characters that StarExec refuses in a description, each with one that reads the same.
const FORBIDDEN: [(char, char); 11] = [
    ('<', '‹'),
    ('>', '›'),
    ('"', '″'),
    ('\'', '’'),
    ('%', '％'),
    (';', '；'),
    ('(', '['),
    (')', ']'),
    ('&', '＆'),
    ('+', '＋'),
    ('-', '‐'),
];

fn starexec_description(about: &str) -> String {
    let allowed = |character: char| match FORBIDDEN.iter().find(|&&(forbidden, _)| forbidden == character) {
        Some(&(_, substitute)) => substitute,
        None => character,
    };
    about.chars().map(allowed).collect()
}

pub fn run(arguments: Arguments) -> Result<(), Error> {
    let (spec, target) = (load(&arguments.name)?, host()?);
    let generated = standalone(&spec)?;
    let name = &generated.binary;
    let binary = Builder { static_for: Some(target.clone()), ..builder() }.build(&generated)?;
    let script = root().join("templates/starexec_run_default");
    let script = std::fs::read_to_string(&script).map_err(Error::file("read", &script))?;
    let mut files: Vec<(String, Vec<u8>)> = vec![
        (format!("bin/{name}"), std::fs::read(&binary).map_err(Error::file("read", &binary))?),
        ("bin/starexec_run_default".to_string(), script.replace("PROVER", name).into()),
        ("starexec_description.txt".to_string(), starexec_description(&about(&spec)).into()),
    ];
    files.extend(sources::all(&spec).into_iter().map(|(path, text)| (format!("spec/{path}"), text.into())));
    files.extend(LICENCES.map(|(file, text)| (file.to_string(), text.into())));
    let mut command = pgeon_runtime::cli::command(name, &about(&spec));
    for (shell, file) in
        [(Shell::Bash, format!("{name}.bash")), (Shell::Zsh, format!("_{name}")), (Shell::Fish, format!("{name}.fish"))]
    {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, name, &mut script);
        files.push((format!("completions/{file}"), script));
    }
    let path = root().join("dist").join(format!("{name}-{target}.tar.gz"));
    let pack = |out: &mut dyn std::io::Write| {
        let mut page = Vec::new();
        clap_mangen::Man::new(command).render(&mut page)?;
        files.push((format!("man/{name}.1"), page));
        let mut archive = tar::Builder::new(flate2::write::GzEncoder::new(out, flate2::Compression::default()));
        for (file, bytes) in &files {
            let mut header = tar::Header::new_gnu();
            header.set_size(bytes.len() as u64);
            header.set_mode(if file.starts_with("bin/") { 0o755 } else { 0o644 });
            archive.append_data(&mut header, file, &bytes[..])?;
        }
        archive.into_inner()?.finish().map(drop)
    };
    std::fs::create_dir_all(root().join("dist"))
        .and_then(|()| write_atomically(&path, pack))
        .map_err(Error::file("write", &path))?;
    eprintln!("wrote {}", path.display());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::starexec_description;

    #[test]
    fn a_description_keeps_its_words_and_has_nothing_that_starexec_refuses() {
        assert_eq!(starexec_description("Kleene's first-order logic (K3)."), "Kleene’s first‐order logic [K3].");
        let printable: String = (' '..='~').collect();
        let description = starexec_description(&printable);
        assert!(!description.contains(|character| r#"<>"'%;)(&+-"#.contains(character)), "{description}");
        assert_eq!(description.chars().count(), printable.len());
    }
}
