//! Hashes the engine's source. A version number stands for many commits, and any of them may move people differently.

use std::io;
use std::path::Path;

/// Fowler, Noll and Vo's FNV-1a. It leaves out how lines end, which depends on the system.
fn add(hash: &mut u64, path: &Path) -> io::Result<()> {
    if path.is_dir() {
        let mut inside = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        inside.sort();
        inside.iter().try_for_each(|path| add(hash, path))?;
    } else if path.extension().is_some_and(|extension| ["rs", "toml", "wgsl"].iter().any(|own| extension == *own)) {
        for byte in std::fs::read(path)?.into_iter().filter(|byte| *byte != b'\r') {
            *hash = (*hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hash = 0xcbf2_9ce4_8422_2325;
    add(&mut hash, Path::new("src"))?;
    println!("cargo::rerun-if-changed=src\ncargo::rustc-env=THRONG_SOURCE_HASH={hash:016x}");
    Ok(())
}
