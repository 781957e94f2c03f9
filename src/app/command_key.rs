//! The key that shortcuts are made with: Cmd on a Mac, and Ctrl elsewhere.

/// A text that says Ctrl, with the key as this system names it.
pub fn named(text: &str) -> String {
    if cfg!(target_os = "macos") { text.replace("Ctrl", "Cmd") } else { text.to_owned() }
}

/// winit's menu would take Cmd+Q and end the program at once. Without its Quit, the key reaches the editor, which first
/// asks about unsaved work.
#[cfg(target_os = "macos")]
pub fn keep_quit_for_the_editor(_: bevy::ecs::system::NonSendMarker) {
    let Some(main_thread) = objc2::MainThreadMarker::new() else { return };
    let Some(bar) = objc2_app_kit::NSApplication::sharedApplication(main_thread).mainMenu() else { return };
    for menu in bar.itemArray().iter().filter_map(|title| title.submenu()) {
        let items = menu.itemArray();
        items.iter().filter(|item| item.keyEquivalent().to_string() == "q").for_each(|quit| menu.removeItem(&quit));
    }
}
