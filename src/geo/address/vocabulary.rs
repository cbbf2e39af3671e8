//! The words that give a line its shape, folded.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::base::text;

pub type Phrases = &'static [&'static [&'static str]];

/// Between the two streets of a crossing.
pub const CROSSES: Phrases = &[
    &["angolo"],
    &["angolo", "con"],
    &["angolo", "di"],
    &["ang"],
    &["ang", "con"],
    &["all angolo"],
    &["all angolo", "con"],
    &["all angolo", "di"],
    &["ad", "angolo", "con"],
    &["incrocio"],
    &["incrocio", "con"],
    &["all incrocio"],
    &["all incrocio", "con"],
    &["inc"],
    &["incr"],
    &["intersezione"],
    &["intersezione", "con"],
    &["/"],
    &["&"],
];
/// Before both streets of a crossing, which one of [`JOINS`] then parts.
pub const BETWEEN: Phrases = &[
    &["tra"],
    &["fra"],
    &["incrocio"],
    &["incrocio", "tra"],
    &["incrocio", "fra"],
    &["incrocio", "di"],
    &["all incrocio", "tra"],
    &["all incrocio", "fra"],
    &["all incrocio", "di"],
    &["angolo"],
    &["angolo", "tra"],
    &["all angolo", "tra"],
];
pub const JOINS: [&str; 3] = ["e", "ed", "con"];
/// Before the name on the bell.
pub const BELL: [&str; 5] = ["citofono", "cit", "citofonare", "campanello", "suonare"];
/// Before words that help the crew to find the spot.
pub const DIRECTIONS: Phrases = &[
    &["davanti"],
    &["vicino"],
    &["presso"],
    &["c o"],
    &["di", "fronte"],
    &["difronte"],
    &["fronte"],
    &["dietro"],
    &["accanto"],
    &["a", "fianco"],
    &["di", "fianco"],
    &["nei", "pressi"],
    &["altezza"],
    &["all altezza"],
    &["dopo"],
    &["prima", "del"],
    &["prima", "della"],
    &["dentro"],
    &["all interno"],
    &["in", "fondo"],
    &["lato"],
    &["ingresso"],
    &["direzione"],
    &["verso"],
    &["tra"],
    &["fra"],
];
/// Before a correction.
pub const RATHER: Phrases = &[&["anzi"], &["no", "anzi"], &["anzi", "no"]];
/// Before a town.
pub const IN_TOWN: Phrases = &[
    &["a"],
    &["ad"],
    &["in"],
    &["comune", "di"],
    &["nel", "comune", "di"],
    &["frazione"],
    &["fraz"],
    &["localita"],
    &["loc"],
];
/// No town begins with one of these, but for a few that are found by their whole name.
pub const COMMON_TYPES: [&str; 10] =
    ["via", "v", "viale", "v le", "piazza", "p za", "piazzale", "corso", "c so", "largo"];

/// Kinds of landmark, and chains of shops and hospitals. Streets are named after them, but a caller who says one
/// with no `via` means the thing itself.
const LANDMARKS: &str = "abbazia acquedotto aeroporto agriturismo albergo ambulatorio anfiteatro arco area arena asilo \
    autogrill autolavaggio autostazione azienda banca bar basilica benzinaio biblioteca binario bosco caffe camping \
    campeggio campo canale cantiere capannone capolinea carcere casa casello caserma castello cattedrale cava centrale \
    centro chiesa cimitero cinema circolo clinica collegio comune condominio consolato convento croce darsena deposito diga \
    discarica discoteca distributore dogana duomo edicola fabbrica farmacia fermata ferrovia fiera fiume fontana forno \
    garage gelateria giardini giardino hotel ippodromo istituto lago liceo lido macelleria mercato metro metropolitana \
    molo monumento mulino municipio museo negozio officina oratorio ospedale ostello osteria palazzetto palazzo \
    palestra panetteria parcheggio parco parrocchia pasticceria pineta piscina pizzeria policlinico politecnico ponte \
    porto posta poste prefettura pub questura residence rifugio ristorante rotonda rsa santuario scuola scuole \
    semaforo sottopasso spiaggia stabilimento stadio stazione supermercato svincolo tabaccheria tabaccaio tangenziale \
    teatro terminal torre trattoria tribunale ufficio universita uscita villa \
    agip aldi bennet carrefour conad coop decathlon despar eni esselunga esso eurospin fatebenefratelli ikea iper ipercoop lidl \
    mcdonald mcdonalds mediaworld pam penny tamoil unes upim";
/// Words of a sentence, which no one begins a street's name with.
const SPEECH: &str = "abito adesso aiuto c ci cosa davanti dentro dietro dove fuori giu ha hanno ho io mi mia mio non \
    ora presto pronto qua qui si siamo so sono sopra sotto sta stanno sto trovo un una uno venite vicino";

static NOT_A_NAME: LazyLock<HashSet<&str>> =
    LazyLock::new(|| LANDMARKS.split_whitespace().chain(SPEECH.split_whitespace()).collect());

/// Whether a name that begins with this word, and has no type, is more likely a landmark or a sentence.
pub fn is_everyday_word(word: &str) -> bool {
    NOT_A_NAME.contains(word)
}

/// Whether the word is one that opens a part of an address, perhaps still being typed.
pub fn is_label_or_its_start(word: &str) -> bool {
    let openers = CROSSES.iter().chain(DIRECTIONS).filter_map(|phrase| phrase.first());
    openers.chain(&BELL).chain(&["scala", "piano", "interno", "civico"]).any(|label| label.starts_with(word))
}

/// `via`, `P.za` and the other types that nearly every address begins with.
pub fn is_common_type(word: &str) -> bool {
    word.len() > 1 && COMMON_TYPES.contains(&text::fold(word).as_str())
}

/// Whether the text is a common type with a space after it, and perhaps more.
pub fn begins_with_street(text: &str) -> bool {
    text.trim_start().split_once(' ').is_some_and(|(first, _)| is_common_type(first))
}

/// People, places and things that most towns name a street after.
const USUAL_NAMES: &str = "adige alfieri alighieri alpini ariosto arno battisti bellini boccaccio bosco brenta \
    buonarroti cadorna carducci castello cavour chiesa colombo costa croce curiel dante diaz donizetti einaudi \
    falcone fermi fiume fontana foscolo galilei galvani garibaldi giotto giusti gobetti gramsci grandi \
    isonzo kennedy leopardi liberta mameli manzoni marconi mascagni matteotti mazzini meucci minzoni \
    montale monti moro nenni pace papa parini pascoli pellico pertini petrarca piave pirandello porta puccini \
    repubblica risorgimento rossini sauro sturzo tasso tevere ticino togliatti toscanini toti turati \
    verdi verga vinci vittoria vivaldi volta";
const LANDS: &str = "abruzzo basilicata calabria campania emilia europa friuli italia lazio liguria lombardia \
    marche molise piemonte puglia romagna sardegna sicilia toscana trentino umbria veneto";
/// A comune this large has streets named after it all over Italy.
const WELL_KNOWN_TOWN: u32 = 40_000;

/// Whether a folded word is a street's name in its own right. Where the list lacks that street, the town
/// is more likely wrong than the word.
pub fn is_usual_name(word: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str>> = LazyLock::new(|| USUAL_NAMES.split_whitespace().collect());
    NAMES.contains(word) || is_well_known_place(word)
}

/// Whether a folded word is a land or a large town, which unlike a surname has no given name to leave out.
pub fn is_well_known_place(word: &str) -> bool {
    static NAMES: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let towns = crate::geo::comuni().iter().filter(|comune| comune.population >= WELL_KNOWN_TOWN);
        let towns = towns.map(|comune| text::fold(comune.name));
        towns.chain(LANDS.split_whitespace().map(str::to_owned)).collect()
    });
    NAMES.contains(word)
}
