use super::*;
use crate::editor::input::Key;

fn inputs(events: Vec<Event>) -> Vec<Input> {
    let mut keyboard = Keyboard::new(Keymap::built_in("emma").unwrap());
    events.into_iter().filter_map(|event| keyboard.translate(event)).collect()
}

fn text(text: &str) -> Input {
    Input::Text(text.to_owned())
}

#[test]
fn bound_keys_give_their_actions_and_others_nothing() {
    let expected = [Action::Answer, Action::Answer, Action::Injured, Action::Quit];
    let script = parse_script("<F9><Ctrl+R><Alt+Shift+F><Alt+1><Ctrl+C>");
    assert_eq!(inputs(script), expected.map(|action| Input::Actions(vec![action])));
}

#[test]
fn alt_gr_types_its_character() {
    let script = parse_script("<Ctrl+Alt+è>À");
    let at = Event::Key(Chord::parse("Ctrl+Alt+@").unwrap());
    assert_eq!(inputs([script, vec![at]].concat()), [text("è"), text("À"), text("@")]);
}

/// Keys as Windows reports them: `^` before a key's name is its release.
fn on_windows(keys: &str) -> Vec<Input> {
    let event = |name: &str| {
        let kind = if name.starts_with('^') { KeyEventKind::Release } else { KeyEventKind::Press };
        Event::Key(KeyEvent { kind, ..Chord::parse(name.trim_start_matches('^')).unwrap() })
    };
    inputs(keys.split(' ').map(event).collect())
}

#[test]
fn alt_gr_with_a_plain_letter_does_not_hang_up_on_windows() {
    let release = || vec![Input::Actions(vec![Action::Release])];
    assert_eq!(on_windows("^Enter Ctrl+Alt+x ^Ctrl+Alt+x"), []);
    assert_eq!(on_windows("^Enter Ctrl+x ^Ctrl+x"), release());
    assert_eq!(inputs(parse_script("<Ctrl+Alt+x>")), release());
}

#[test]
fn an_alt_code_types_its_letter_and_no_other_release_does() {
    assert_eq!(on_windows("^x a a ^a ^È ^È"), ["a", "a", "È", "È"].map(text));
    assert_eq!(on_windows("è a ^è ^a Ctrl+Alt+@ é ^ò ^è ^À"), ["è", "a", "@", "é", "À"].map(text));
}

#[test]
fn every_line_end_is_only_enter() {
    assert_eq!(
        inputs(parse_script("<Enter><Ctrl+Enter><Ctrl+J><Ctrl+M>\r\n")),
        vec![Input::Key(Key::Enter); 6]
    );
}

#[test]
fn editing_keys_have_their_usual_aliases() {
    let expected = [Key::Backspace, Key::DeleteWord, Key::DeleteLine, Key::WordLeft, Key::BackTab];
    let script = parse_script("<Ctrl+H><Ctrl+W><Ctrl+U><Ctrl+Left><BackTab>");
    assert_eq!(inputs(script), expected.map(Input::Key));
}

#[test]
fn a_paste_is_one_clean_bounded_line() {
    let pastes = ["Cantu\u{300}\r\n\u{1b}via\u{202e} Roma\n".to_owned(), "\n".to_owned(), "x".repeat(99_999)];
    let expected = [text("Cantù via Roma"), text(&"x".repeat(MAX_PASTE_CHARS))];
    assert_eq!(inputs(pastes.map(Event::Paste).to_vec()), expected);
}

#[test]
fn a_held_key_types_again_but_acts_once() {
    use KeyEventKind::{Press, Release, Repeat};
    let count = |code, kinds: &[KeyEventKind]| {
        let event = |kind: &KeyEventKind| Event::Key(KeyEvent { kind: *kind, ..KeyEvent::from(code) });
        inputs(kinds.iter().map(event).collect()).len()
    };
    assert_eq!(count(KeyCode::F(5), &[Press, Release, Press, Press, Repeat, Release]), 2);
    assert_eq!(count(KeyCode::F(5), &[Press, Press]), 2);
    assert_eq!(count(KeyCode::Char('a'), &[Press, Release, Press, Press, Repeat, Release]), 4);
}

#[test]
fn the_key_test_names_keys_as_keymaps_do() {
    let names: Vec<_> = parse_script("<F11><ctrl+p><BackTab>è ").iter().filter_map(describe).collect();
    assert_eq!(names, ["F11", "Ctrl+P", "Shift+Tab", "è", "Space"]);
}
