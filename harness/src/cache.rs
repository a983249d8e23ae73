//! Where ebb keeps what it could make or fetch again.

use clap::Args;
use std::env;
use std::path::PathBuf;

#[derive(Args, Clone, Debug, Default)]
pub struct CacheFlags {
    /// Ignore cached results and write none
    #[arg(long)]
    pub no_cache: bool,
    /// Where the cache is [default: $EBB_CACHE_DIR, $XDG_CACHE_HOME/ebb or ~/.cache/ebb]
    #[arg(long, value_name = "DIR")]
    pub cache_dir: Option<PathBuf>,
}

impl CacheFlags {
    /// The folder of verification results, unless they are not to be cached.
    pub fn results(&self) -> Option<PathBuf> {
        self.root().filter(|_| !self.no_cache).map(|root| root.join("results"))
    }

    pub fn root(&self) -> Option<PathBuf> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        self.cache_dir
            .clone()
            .or_else(|| variable("EBB_CACHE_DIR"))
            .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("ebb")))
            .or_else(|| Some(variable("HOME")?.join(".cache/ebb")))
    }
}
