//! Street types as people shorten them.

pub const SHORT_TYPES: [(&str, &str); 6] = [
    ("via", "v."),
    ("viale", "v.le"),
    ("corso", "c.so"),
    ("piazza", "p.za"),
    ("piazzale", "p.le"),
    ("largo", "l.go"),
];
