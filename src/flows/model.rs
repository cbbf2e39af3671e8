//! The phrase model in the repository is the one that its phrases and the vocabulary give.

use crate::procedure::phrase::training;
use crate::procedure::site::Site;

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/data/phrases/model.tsv");

/// With `NUE112_TRAIN=1`, this writes the model.
#[test]
fn the_phrase_model_is_up_to_date() {
    let examples = training::examples(include_str!("../../data/phrases/training.tsv"));
    let trained = training::train(&Site::built_in("milano").unwrap(), &examples);
    if std::env::var_os("NUE112_TRAIN").is_some() {
        std::fs::write(MODEL, &trained).unwrap();
    }
    let differing = training::share_differing(&trained, &std::fs::read_to_string(MODEL).unwrap());
    // Another platform rounds a few weights the other way.
    assert!(differing < 0.002, "{differing}: run NUE112_TRAIN=1 cargo test --lib phrase_model");
}
