//! The fonts that drawings are lettered in: those of the system, and ours for where it has none.

use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::Database;

pub(super) static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_system_fonts();
    for font in [ttf_inter::REGULAR, dejavu::sans::regular(), dejavu::sans_mono::regular()] {
        fonts.load_font_data(font.to_vec());
    }
    // Drawings ask for Arial or Helvetica, and their labels fit their boxes only in a face that is no wider.
    let has = |name: &&str| fonts.faces().any(|face| face.families.iter().any(|(family, _)| family == name));
    let sans = ["Arial", "Liberation Sans", "Helvetica", "Inter"].into_iter().find(has).unwrap_or("DejaVu Sans");
    fonts.set_sans_serif_family(sans);
    fonts.set_serif_family(sans);
    fonts.set_monospace_family("DejaVu Sans Mono");
    Arc::new(fonts)
});
