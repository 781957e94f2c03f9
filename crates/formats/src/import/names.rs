//! What the name of a layer, a block or an element suggests.

// Words from layer standards (AIA, ISO 13567) and from the languages that plans are often in. One that ends in `*`
// may start a longer word, and one that starts with it may end one.
pub(super) const WALLS: &str = "*wall walls wall* *wand *wände *waende mauer* mur murs muro* mura muri muur muren pared* \
    parede* parete pareti tabique* cloison* partition* ścian* scian* stěn* stena zed zeď vägg* vegg* væg* seinä* duvar* \
    стен* перегородк* *墙* *牆* *壁* *벽*";
/// These stop people as walls do.
pub(super) const IN_WALLS: &str = "col cols column* stütze* stuetze* säule* pfeiler* poteau* pilar* pillar* pilastr* \
    колонн* *柱* fence* zaun barrier* railing*";
pub(super) const WINDOWS: &str = "glaz* *window* wind *fenster* fenêtre* fenetre* ventana* finestr* janela* okn* окн* \
    *窗* *窓*";
pub(super) const DOORS: &str = "door doors* doorwin* windowdoor* windowsdoor* *tür *türen *tuer *tueren tur turen porte \
    portes porta portas puerta* deur deuren drzwi dveře dörr* dør* ovi kapı* двер* *门* *門* *扉* *ドア* 문";
pub(super) const EXITS: &str = "exit exits *ausgang *ausgänge sortie* salida* uscit* saída* uitgang* выход* *出口*";
pub(super) const STAIRS: &str = "stair* strs *treppe treppen escalier* escalera* escada* scala scale trap trappen \
    schody лестниц* *楼梯* *階段* *계단*";
pub(super) const UPWARDS: &str = "up auf aufwärts sube monte вверх 上";
pub(super) const ROOMS: &str = "room* *raum* räume space* area* zone* local locaux pièce* помещен* *房间* *室*";
/// What is written about a wall, and what lies above or below it.
pub(super) const REMARKS: &str = "text* txt* anno* dim dims dimension* iden tag* label* note* patt hatch* schraff* \
    *bemaßung* beschrift* demo* abbruch ovhd overhead ceil* clng roof* wallpaper*";
pub(super) const LIFTS: &str = "lift lifts elev elevator* *aufzug* fahrstuhl ascenseur* ascensor* лифт* *电梯*";
pub(super) const SHAFTS: &str = "shaft well hoistway schacht car";
pub(super) const ESCALATORS: &str = "escalator* rolltreppe* fahrtreppe* эскалатор* *扶梯*";
pub(super) const WALKWAYS: &str = "travelator* travolator* fahrsteig*";

pub(super) struct Words(Vec<String>);

impl Words {
    /// Splits at anything but a letter, and where a capital follows a small one.
    pub fn of(name: &str) -> Self {
        let letters: Vec<char> = name.chars().collect();
        let words =
            letters.chunk_by(|a, b| a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase()));
        Self(words.filter(|word| word[0].is_alphabetic()).map(|word| String::from_iter(word).to_lowercase()).collect())
    }

    pub fn have(&self, patterns: &str) -> bool {
        self.0.iter().any(|word| fits(word, patterns))
    }

    /// Whether they have one of `patterns`, and nothing besides but single letters and `others`.
    pub fn are_only(&self, patterns: &str, others: &str) -> bool {
        let is_allowed = |word: &String| word.len() == 1 || fits(word, patterns) || fits(word, others);
        self.have(patterns) && self.0.iter().all(is_allowed)
    }
}

fn fits(word: &str, patterns: &str) -> bool {
    patterns.split(' ').any(|pattern| {
        let stem = pattern.trim_matches('*');
        match (pattern.starts_with('*'), pattern.ends_with('*')) {
            (true, true) => word.contains(stem),
            (true, false) => word.ends_with(stem),
            (false, true) => word.starts_with(stem),
            (false, false) => word == stem,
        }
    })
}
