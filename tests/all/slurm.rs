//! `throng study --slurm` on a real Slurm of one node, which this test starts for itself on the loopback address.

use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::outputs::{folder_with, names_in, program, succeed, wait_until};
use crate::search::{FIND_FLOW, TURNSTILE, files_of_search};
use crate::studies::{ROOM, STUDY, results};

struct Cluster {
    folder: TempDir,
    daemons: Vec<Child>,
}

impl Cluster {
    /// With its own configuration, key, socket and ports, so that it touches no Slurm that the machine may have.
    fn start() -> Self {
        let mut cluster = Self { folder: tempfile::tempdir().unwrap(), daemons: Vec::new() };
        let home = cluster.folder.path().to_str().unwrap().to_owned();
        let user = String::from_utf8(Command::new("id").arg("-un").output().unwrap().stdout).unwrap();
        let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [controller, node] = listeners.map(|listener| listener.local_addr().unwrap().port());
        let configuration = format!(
            "ClusterName=test\nSlurmctldHost=localhost(127.0.0.1)\nSlurmctldPort={controller}\nSlurmdPort={node}\n\
            CommunicationParameters=NoInAddrAny,NoCtldInAddrAny\nAuthInfo=socket={home}/munge.socket\n\
            SlurmUser={user}SlurmdUser={user}StateSaveLocation={home}/state\nSlurmdSpoolDir={home}/spool\n\
            SlurmctldPidFile={home}/slurmctld.pid\nSlurmdPidFile={home}/slurmd.pid\nMailProg=/bin/true\n\
            ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMpiDefault=none\nReturnToService=2\n\
            SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nSlurmdParameters=config_overrides\n\
            SchedulerParameters=batch_sched_delay=0,sched_interval=1\n\
            NodeName=localhost NodeAddr=127.0.0.1 CPUs=2\nPartitionName=own Nodes=localhost State=UP\n"
        );
        std::fs::write(cluster.configuration(), configuration).unwrap();
        // Munge wants a socket that anybody can reach.
        std::fs::set_permissions(&home, PermissionsExt::from_mode(0o755)).unwrap();
        let key = format!("{home}/munge.key");
        assert!(cluster.command("mungekey").args(["--create", "--keyfile", &key]).status().unwrap().success());

        let files = [("key-file", "key"), ("socket", "socket"), ("pid-file", "pid"), ("seed-file", "seed")];
        let files = files.map(|(option, extension)| format!("--{option}={home}/munge.{extension}"));
        cluster.launch("munged", &["--foreground", &files[0], &files[1], &files[2], &files[3]]);
        wait_until(|| cluster.folder.path().join("munge.socket").exists());
        cluster.launch("slurmctld", &["-D"]);
        cluster.launch("slurmd", &["-D", "-N", "localhost"]);
        wait_until(|| cluster.ask("sinfo", &["--noheader", "--format=%t"]) == "idle");
        cluster
    }

    fn configuration(&self) -> PathBuf {
        self.folder.path().join("slurm.conf")
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(name);
        let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap());
        command.env("SLURM_CONF", self.configuration()).env("PATH", path).current_dir(&self.folder);
        command
    }

    fn launch(&mut self, name: &str, arguments: &[&str]) {
        let log = std::fs::File::create(self.folder.path().join(format!("{name}.log"))).unwrap();
        self.daemons.push(self.command(name).args(arguments).stdout(Stdio::null()).stderr(log).spawn().unwrap());
    }

    fn ask(&mut self, name: &str, arguments: &[&str]) -> String {
        assert!(self.daemons.iter_mut().all(|daemon| daemon.try_wait().unwrap().is_none()), "a daemon has ended");
        std::thread::sleep(std::time::Duration::from_millis(10));
        String::from_utf8(self.command(name).args(arguments).output().unwrap().stdout).unwrap().trim().to_owned()
    }

    fn wait_for_all_jobs(&mut self) {
        wait_until(|| self.ask("squeue", &["--noheader"]).is_empty());
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            daemon.kill().and_then(|()| daemon.wait()).ok();
        }
        for name in ["munged", "slurmctld", "slurmd"].into_iter().filter(|_| std::thread::panicking()) {
            eprintln!(
                "{}",
                std::fs::read_to_string(self.folder.path().join(format!("{name}.log"))).unwrap_or_default()
            );
        }
    }
}

/// Stand-ins that answer as Slurm's manual says for a job on the cluster `far`, and note what they were asked.
#[test]
fn a_job_on_another_cluster_is_looked_for_there_and_needs_no_gpu_here() {
    let folder = folder_with(ROOM);
    let sbatch = "echo \"$*\" >>sent; echo '7;far'";
    let squeue = "case $* in *--clusters=far*) echo 'CLUSTER: far'; cat queue;; esac";
    for (name, script) in [("sbatch", sbatch), ("squeue", squeue)] {
        std::fs::write(folder.path().join("script"), format!("#!/bin/sh\n{script}\n")).unwrap();
        // A file that this process has written may still be open in another test's child, and could not be run.
        assert!(Command::new("install").args(["script", name]).current_dir(&folder).status().unwrap().success());
    }
    let backend = if cfg!(feature = "gui") { "gpu" } else { "cpu" };
    let line =
        format!("study level.toml --out s --runs 2 --model social-force --backend {backend} --slurm -- -M near,far");
    let sent_with = |queue: &str| {
        std::fs::write(folder.path().join("queue"), queue).unwrap();
        let path = format!("{}:{}", folder.path().display(), std::env::var("PATH").unwrap());
        let mut submit = program(&folder, &line);
        let output = submit.env("PATH", path).envs(crate::gpu::NO_DRIVER).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        std::fs::read_to_string(folder.path().join("sent")).unwrap()
    };
    assert!(sent_with("").contains("-M near,far --parsable --dependency=afterany:7 --clusters=far"));
    assert_eq!(sent_with("7_[0-1]\n").lines().count(), 2);
    assert_eq!(sent_with("").lines().count(), 4);
}

#[test]
#[ignore = "needs slurmctld, slurmd, slurm-client and munge"]
fn through_slurm_with_a_failed_shard_sent_again_gives_the_same_bytes() {
    const OUT: &str = "it's;$(a)%j";
    let (mut cluster, folder) = (Cluster::start(), folder_with(ROOM));
    succeed(&folder, &format!("{STUDY} --out whole"));
    let configuration = cluster.configuration();
    let submit = |options: &str| {
        let line = format!("{STUDY} --out {OUT} --json --slurm --shards 4 -- {options}");
        let output = program(&folder, &line).env("SLURM_CONF", &configuration).output().unwrap();
        serde_json::from_slice::<serde_json::Value>(&output.stdout)
            .map_err(|_| String::from_utf8(output.stderr).unwrap())
    };
    // The cluster has no default partition, so nothing runs unless the user's options get through.
    assert!(submit("--partition=nowhere").unwrap_err().contains("nvalid partition"));

    let sent = submit("--partition=own --hold").unwrap();
    let [array, gather] = ["array_job", "gather_job"].map(|job| sent[job].as_str().unwrap());
    assert_eq!([&sent["sent_runs"], &sent["shards"], &submit("--partition=own").unwrap()["sent_runs"]], [12, 4, 0]);
    // The jobs use the folder's own copy of the level.
    std::fs::write(folder.path().join("level.toml"), "broken").unwrap();
    cluster.ask("scancel", &[&format!("{array}_2")]);
    cluster.ask("scontrol", &["release", &format!("{array},{gather}")]);
    cluster.wait_for_all_jobs();
    let log = std::fs::read_to_string(folder.path().join(format!("{OUT}/slurm/gather-{gather}.log"))).unwrap();
    assert!(log.contains("lacks 3 runs"), "{log}");

    std::fs::write(folder.path().join("level.toml"), ROOM).unwrap();
    let again = submit("--partition own").unwrap();
    assert_eq!([&again["sent_runs"], &again["shards"]], [3, 1]);
    cluster.wait_for_all_jobs();
    assert!(results(&folder, OUT) == results(&folder, "whole"));
    assert_eq!(submit("--partition=own").unwrap()["missing_runs"], 0);
    assert_eq!(names_in(folder.path()), [OUT, "level.toml", "whole"]);

    // A search sends each round when the one before has ended. Two values make few rounds.
    let (folder, search) =
        (folder_with(TURNSTILE), FIND_FLOW.replace("0.2..1.6:0.05", "0.5..1:0.5").replace("runs 5", "runs 2"));
    succeed(&folder, &format!("{search} --out whole"));
    let mut sent = program(&folder, &format!("{search} --out sent --slurm --shards 1 -- --partition=own"));
    assert!(sent.env("SLURM_CONF", &configuration).output().unwrap().status.success());
    cluster.wait_for_all_jobs();
    assert!(files_of_search(&folder, "sent") == files_of_search(&folder, "whole"));
}
