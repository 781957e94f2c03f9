//! The window. It draws the frames that a simulation on another thread publishes, and sends it commands.

mod command_key;
mod editor;
pub(crate) mod film;
mod frame;
mod frame_times;
mod hand_over;
mod job;
mod levels;
mod no_window;
mod panels;
mod plan;
mod playback;
mod quick_input;
mod run;
mod screenshot;
mod session;
mod shapes;
mod stage;
mod terminal;
mod theme;
mod view;
mod wanted;

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::asset::AssetEventSystems;
use bevy::diagnostic::FrameCount;
use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::window::{MonitorSelection, WindowCloseRequested, WindowMode, WindowResizeConstraints};
use bevy::winit::{UpdateMode, WinitSettings};
use bevy_egui::{EguiContexts, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, egui};

use self::editor::store::{Preferences, Store};
use self::editor::{Editor, FileAction};
pub use self::hand_over::HandOver;
use self::levels::Failure;
pub(crate) use self::levels::Source;
use self::no_window::NoWindow;
use self::session::Session;
pub(crate) use self::view::{Dimensions, Quality, Trimmings};

/// All that a window needs, found to be there.
pub(crate) struct Viewer(App);

/// How the window opens.
pub(crate) struct Opening {
    /// It is offered for import, in front of the level.
    pub plan: Option<PathBuf>,
    pub view: Dimensions,
    /// In place of the one that was last chosen.
    pub quality: Option<Quality>,
    pub has_start_screen: bool,
    pub frames_to_time: Option<u16>,
}

pub(crate) enum Closed {
    ByUser,
    /// By the user, when no level had run and the last one tried was refused.
    OnBadLevel,
    ByFault,
}

/// Bevy's own faults end the app with 1.
const ON_BAD_LEVEL: NonZero<u8> = NonZero::new(2).unwrap();

impl Viewer {
    /// Connects to the display and the graphics driver. Nothing shows yet.
    pub fn new() -> Result<Self, NoWindow> {
        no_window::look_for_display()?;
        no_window::catch(|| {
            let mut app = App::new();
            app.add_plugins((
                bevy_plugins(),
                EguiPlugin { bindless_mode_array_size: None },
                quick_input::plugin,
                plugin,
            ));
            Self(app)
        })
    }

    /// Opens the window at once, loads and runs the level in it, and returns when it is closed.
    pub fn show(self, source: Source, opening: Opening) -> Result<Closed, NoWindow> {
        let (Self(mut app), Opening { plan, view, quality, has_start_screen, frames_to_time }) = (self, opening);
        if let Some(frames) = frames_to_time {
            app.insert_resource(frame_times::FrameTimes::new(frames.into())).add_systems(Update, frame_times::take);
        }
        no_window::catch(move || {
            app.finish();
            app.cleanup();
            let (device, queue) = (app.world().resource::<RenderDevice>(), app.world().resource::<RenderQueue>());
            throng_engine::simulation::gpu::share_device(device.wgpu_device().clone(), wgpu::Queue::clone(queue));
            let mut editor = Editor::new(Store::of_user());
            plan.into_iter().for_each(|plan| editor.import(plan));
            let first_quality = quality.unwrap_or(editor.store.preferences.quality);
            let mut session = Session { first_view: view, first_quality, editor, ..Session::new(source) };
            session.panels.shows_start = has_start_screen;
            app.insert_resource(session);
            keep_off_the_compute_pool(&mut app);
            match app.run() {
                AppExit::Success => Closed::ByUser,
                AppExit::Error(code) if code == ON_BAD_LEVEL => Closed::OnBadLevel,
                AppExit::Error(_) => Closed::ByFault,
            }
        })
    }
}

fn bevy_plugins() -> impl PluginGroup {
    let [width, height] = Store::of_user().preferences.window_size;
    let window = Window {
        title: "throng".to_owned(),
        name: Some("throng".to_owned()),
        resolution: (width, height).into(),
        resize_constraints: WindowResizeConstraints { min_width: 960.0, min_height: 540.0, ..default() },
        ..default()
    };
    DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() })
        // wgpu reports each back end that it tries in vain.
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal=off".to_owned(), ..default() })
        // It would swallow Ctrl+C in a run that falls back to no window.
        .disable::<TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>()
}

/// The window has few systems, and the other cores are for the crowd.
fn keep_off_the_compute_pool(app: &mut App) {
    let keep_to_one_thread = |world: &mut World| {
        for (_, schedule) in world.resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
    };
    keep_to_one_thread(app.world_mut());
    if let Some(renderer) = app.get_sub_app_mut(RenderApp) {
        keep_to_one_thread(renderer.world_mut());
    }
}

fn plugin(app: &mut App) {
    let [red, green, blue, _] = theme::BACKDROP.to_array();
    app.insert_resource(ClearColor(Color::srgb_u8(red, green, blue)))
        // Otherwise a letter's first use reaches the GPU a frame late, and 293 reads as 29.
        .configure_sets(PostUpdate, EguiPostUpdateSet::PostProcessOutput.before(AssetEventSystems))
        .add_systems(Startup, spawn_camera)
        .add_systems(
            Update,
            (
                hear_the_desktop,
                update,
                close_when_free,
                screenshot::take_if_wanted,
                write_title,
                frame_window,
                confirm_start,
            )
                .chain(),
        )
        .add_systems(EguiPrimaryContextPass, (apply_style.run_if(run_once), draw, rest_when_still).chain())
        .add_systems(Last, mark_bad_level.after(bevy::window::ExitSystems));
    #[cfg(target_os = "macos")]
    app.add_systems(Startup, command_key::keep_quit_for_the_editor);
}

fn spawn_camera(mut commands: Commands) {
    // Everything drawn smooths its own edges.
    commands.spawn((Camera2d, Msaa::Off));
}

fn hear_the_desktop(
    mut closings: MessageReader<WindowCloseRequested>,
    mut drops: MessageReader<FileDragAndDrop>,
    mut session: ResMut<Session>,
) {
    for drop in drops.read() {
        if let FileDragAndDrop::DroppedFile { path_buf, .. } = drop {
            session.editor_after_typing().take_file(path_buf.clone());
        }
    }
    if closings.read().count() > 0 {
        session.editor_after_typing().ask(FileAction::Quit);
    }
}

/// Not before any unsaved work has been asked about.
fn close_when_free(session: Res<Session>, mut exits: MessageWriter<AppExit>) {
    if session.editor.may_quit {
        exits.write(AppExit::Success);
    }
}

fn update(mut session: ResMut<Session>) {
    session.update();
}

fn apply_style(mut contexts: EguiContexts) {
    if let Ok(context) = contexts.ctx_mut() {
        panels::style::apply(context);
    }
}

fn draw(mut contexts: EguiContexts, mut session: ResMut<Session>) {
    let Ok(context) = contexts.ctx_mut() else { return };
    context.set_zoom_factor(session.editor.store.preferences.interface_scale);
    let whole_window = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    session.show(&mut egui::Ui::new(context.clone(), "window".into(), whole_window));
}

fn write_title(session: Res<Session>, mut window: Single<&mut Window>) {
    let title = session.title();
    if window.title != title {
        window.title = title;
    }
}

/// Fills the screen for a presentation, and otherwise notes the window's size for the next time.
fn frame_window(mut session: ResMut<Session>, mut window: Single<&mut Window>, mut size_before: Local<[u32; 2]>) {
    let is_presenting = session.panels.is_presenting;
    let mode =
        if is_presenting { WindowMode::BorderlessFullscreen(MonitorSelection::Current) } else { WindowMode::Windowed };
    let window_size = window.size().round().as_uvec2().to_array();
    let is_at_rest = std::mem::replace(&mut *size_before, window_size) == window_size;
    if window.mode != mode {
        window.mode = mode;
    } else if is_at_rest && !is_presenting {
        let store = &mut session.editor.store;
        store.note_preferences(Preferences { window_size, ..store.preferences });
    }
}

fn mark_bad_level(session: Res<Session>, mut exits: ResMut<Messages<AppExit>>) {
    if !exits.is_empty() && session.stage.is_none() && matches!(session.levels.failure, Some((_, Failure::Level(_)))) {
        exits.write(AppExit::Error(ON_BAD_LEVEL));
    }
}

/// A still picture is drawn again on input, and otherwise only often enough to show a late frame.
fn rest_when_still(session: Res<Session>, mut settings: ResMut<WinitSettings>) {
    let resting = UpdateMode::reactive_low_power(Duration::from_millis(200));
    *settings = if session.is_busy() {
        WinitSettings::game()
    } else {
        WinitSettings { focused_mode: resting, unfocused_mode: resting }
    };
}

fn confirm_start(frames: Res<FrameCount>) {
    /// By then the window has its surface, and the driver has drawn on it.
    const FRAMES_TO_START: u32 = 5;
    if frames.0 == FRAMES_TO_START {
        no_window::stop_catching();
    }
}
