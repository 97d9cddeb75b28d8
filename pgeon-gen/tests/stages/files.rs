//! Writing a crate loses nothing of the user's.

use pgeon_gen::emit::Crate;
use pgeon_gen::project::write_crate;
use std::fs;

fn with(files: &[(&str, &str)]) -> Crate {
    Crate {
        binary: "test".into(),
        files: files.iter().map(|(path, text)| (path.to_string(), text.to_string())).collect(),
    }
}

#[test]
fn a_foreign_folder_needs_force_and_keeps_its_other_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("notes"), "mine").unwrap();
    let error = write_crate(&with(&[("a", "1")]), folder.path(), false).unwrap_err();
    assert!(error.to_string().contains("did not make it") && !folder.path().join("a").exists());
    write_crate(&with(&[("a", "1")]), folder.path(), true).unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("notes")).unwrap(), "mine");
}

#[test]
fn an_edited_file_is_neither_replaced_nor_removed() {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("crate");
    let read = |path: &str| fs::read_to_string(folder.join(path)).unwrap_or_default();
    write_crate(&with(&[("a", "1"), ("src/b", "1"), ("stale", "1")]), &folder, false).unwrap();
    fs::write(folder.join("src/b"), "mine").unwrap();

    let error = write_crate(&with(&[("a", "2"), ("src/b", "2")]), &folder, false).unwrap_err();
    assert!(error.to_string().contains("you have edited"));
    assert_eq!(["a", "src/b", "stale"].map(read), ["1", "mine", "1"]);

    write_crate(&with(&[("a", "2")]), &folder, false).unwrap();
    assert_eq!(["a", "src/b", "stale"].map(read), ["2", "mine", ""]);
}

#[test]
fn a_failure_leaves_the_last_output_in_place() {
    let folder = tempfile::tempdir().unwrap();
    write_crate(&with(&[("a", "1")]), folder.path(), false).unwrap();
    fs::create_dir(folder.path().join("b")).unwrap();
    assert!(write_crate(&with(&[("a", "2"), ("b", "2")]), folder.path(), false).is_err());
    assert_eq!(fs::read_to_string(folder.path().join("a")).unwrap(), "1");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
