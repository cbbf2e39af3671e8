use super::*;

fn abilities(variables: &str) -> Abilities {
    let pairs = || variables.split(' ').filter_map(|pair| pair.split_once('='));
    Abilities::from(|name| pairs().find(|(key, _)| *key == name).map(|(_, value)| value.to_owned()))
}

fn overlaid(text: &str, variables: &str) -> Result<Theme> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("themes")).unwrap();
    std::fs::write(folder.path().join("themes/dark.toml"), text).unwrap();
    Theme::read(None, Some(folder.path()), abilities(variables))
}

/// The contrast ratio of WCAG 2.
fn contrast(style: Style) -> f64 {
    let luminance = |colour: Option<Color>| {
        let linear = |byte: u8| match f64::from(byte) / 255.0 {
            low if low <= 0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        };
        let [red, green, blue] = colour::rgb(colour.unwrap()).unwrap().map(linear);
        0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
    };
    let ratio = luminance(style.fg) / luminance(style.bg);
    ratio.max(1.0 / ratio)
}

#[test]
fn all_text_is_legible_in_every_coloured_theme() {
    for (name, least) in [("dark", 4.5), ("light", 4.5), ("high-contrast", 7.0)] {
        for (term, least) in [("TERM=xterm-256color", least), ("TERM=linux", 2.5)] {
            let mut theme = Theme::read(Some(name), None, abilities(term)).unwrap();
            for role in Theme::ROLES.iter().filter(|role| !role.ends_with("border")) {
                let style = theme.base.patch(*theme.role(role).unwrap());
                assert!(contrast(style) >= least, "{name} {term} {role}: {}", contrast(style));
                let basic = [style.fg, style.bg].iter().all(|colour| basic_index(colour.unwrap()).is_some());
                assert_eq!(basic, term == "TERM=linux", "{name} {term} {role}");
            }
        }
    }
}

#[test]
fn no_color_has_no_colour_and_still_shows_selection_and_focus() {
    let mut theme = Theme::read(None, None, abilities("NO_COLOR=1 TERM=xterm-256color")).unwrap();
    assert_eq!(theme, Theme::built_in("monochrome").unwrap());
    for role in Theme::ROLES {
        assert!(theme.role(role).is_some_and(|style| style.fg.is_none() && style.bg.is_none()), "{role}");
    }
    assert!(theme.selection.add_modifier.contains(Modifier::REVERSED));
    assert_ne!(theme.field, theme.field_focus);
    assert_ne!(theme.border, theme.border_focus);
}

#[test]
fn braille_is_left_out_on_the_console_and_in_a_legacy_locale() {
    for (variables, unicode) in [
        ("TERM=xterm", true),
        ("LC_ALL= LANG=it_IT.utf8", true),
        ("TERM=linux LANG=it_IT.UTF-8", false),
        ("LC_ALL=it_IT@euro LANG=it_IT.UTF-8", false),
    ] {
        assert_eq!(abilities(variables).unicode, unicode, "{variables}");
    }
}

#[test]
fn a_users_colour_reaches_inherited_styles_at_every_depth() {
    for (variables, expected) in [
        ("COLORTERM=truecolor", Color::Rgb(0, 0xb0, 0)),
        ("TERM=xterm-256color", Color::Indexed(34)),
        ("TERM=linux", Color::Green),
    ] {
        assert_eq!(overlaid("[palette]\ngood = '#00b000'", variables).unwrap().ok.fg, Some(expected));
    }
}

#[test]
fn every_mistake_is_named_with_its_line() {
    for (text, cause) in [
        ("[styles]\nselecton = 'red'", "did you mean selection"),
        ("[styles]\nok = 'verde'", "verde"),
        ("[styles]\nok = 'red on'", "a style is"),
        ("[palette]\ngood = '#12è45'", "#12è45"),
        ("[palette]\ngood = 3", "in quotes"),
    ] {
        let error = overlaid(text, "TERM=xterm").unwrap_err().to_string();
        assert!(error.contains("dark.toml, line 2: ") && error.contains(cause), "{error}");
    }
}
