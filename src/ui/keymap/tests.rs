use super::*;

/// Loads the first of some files in a user's folder.
fn load(files: &[(&str, &str)]) -> Result<Keymap> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("keymaps")).unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(format!("keymaps/{name}.toml")), text).unwrap();
    }
    Keymap::load(files[0].0, folder.path())
}

#[test]
fn laptop_does_all_that_emma_does_with_no_function_key() {
    let (emma, laptop) = (Keymap::built_in("emma").unwrap(), Keymap::built_in("laptop").unwrap());
    assert_eq!(emma.keys(Action::Answer), ["F9", "Ctrl+R"]);
    for action in Action::ALL {
        assert_eq!(emma.key(*action).is_some(), laptop.key(*action).is_some(), "{action:?}");
        assert!(laptop.keys(*action).iter().all(|key| !key.starts_with('F')), "{action:?}");
    }
}

#[test]
fn the_key_shown_is_one_that_begins_with_the_action() {
    let express = Keymap::built_in("express").unwrap();
    assert_eq!(express.keys(Action::OpenCard), ["F10", "Ctrl+O", "F9", "Ctrl+R"]);
    assert_eq!(express.key(Action::Answer).unwrap(), "F9");
}

#[test]
fn a_users_file_lies_over_its_namesake_and_reaches_the_heirs() {
    for header in ["", "inherits = 'emma'\n"] {
        let emma = format!("{header}[keys]\nctrl-a = 'release'\nF12 = 'none'");
        let keymap = load(&[("mine", "inherits = 'express'"), ("emma", &emma)]).unwrap();
        assert_eq!(keymap.keys(Action::Release), ["Ctrl+A", "Ctrl+X"]);
        assert_eq!(keymap.name(), "mine");
    }
}

#[test]
fn every_mistake_is_named_with_its_line() {
    for (line, cause) in [
        ("F99 = 'help'", "not a key"),
        ("F3 = 'clasify'", "did you mean classify"),
        ("F3 = 3", "an action"),
        ("a = 'help'", "types text"),
        ("'Ctrl+Alt+E' = 'help'", "types text"),
        ("Enter = 'transfer'", "reserved"),
        ("Esc = 'close'", "reserved"),
        ("'Ctrl+M' = 'transfer'", "reserved"),
        ("'Ctrl+W' = 'help'", "reserved"),
        ("'Ctrl+Shift+A' = 'help'", "Ctrl+A"),
        ("'Alt+T' = ['classify', 'transfer']", "Esc"),
        ("f9 = 'help'", "twice"),
        ("'Ctrl+R' = []", "answer is left with no key"),
        ("[colours]", "colours"),
    ] {
        let error = load(&[("emma", &format!("[keys]\nF9 = 'none'\n{line}"))]).unwrap_err().to_string();
        assert!(error.contains("emma.toml, line 3: ") && error.contains(cause), "{line}: {error}");
    }
}

#[test]
fn a_bad_header_is_named_with_its_line() {
    for (header, cause) in
        [("inherits = 'a'", "circle"), ("inherits = 'ema'", "emma, express"), ("version = 2", "version 2")]
    {
        let error = load(&[("a", "inherits = 'b'"), ("b", &format!("\n{header}"))]).unwrap_err().to_string();
        assert!(error.contains("b.toml, line 2: ") && error.contains(cause), "{error}");
    }
}
