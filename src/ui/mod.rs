//! Panes, keymap, theme and terminal.
