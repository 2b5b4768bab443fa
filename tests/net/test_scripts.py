# SPDX-License-Identifier: BSD-3-Clause

"""Each script builds and installs what it needs, whatever ran before it.

The scripts are the real ones, and so is meson. The project is a stand-in that builds at once, and
apt only notes what it is asked for.
"""

import os
import re
import shutil
import subprocess

import pytest

from testnet import TOP

PROJECT = {
    "meson.build": "project('stand-in')\nsubdir('app')\n"
                   "if get_option('tests')\nsubdir('tests/bench')\nsubdir('tests/ns3')\nendif\n",
    "app/meson.build": "foreach name : ['odmrpd', 'odmrpctl']\n"
                       "custom_target(output: name, command: ['touch', '@OUTPUT@'])\nendforeach\n",
    "tests/bench/meson.build": "custom_target(output: 'probe', command: ['touch', '@OUTPUT@'])\n",
    "tests/ns3/meson.build": "if get_option('ns3')\n"
                             "custom_target(output: 'odmrp-ns3', command: ['touch', '@OUTPUT@'])\n"
                             "endif\n",
    "scripts/benchmark/__main__.py": "",
    "scripts/simulation/__main__.py": "",
    "bin/dpkg": "#!/bin/sh\necho amd64\n",
    "bin/dpkg-query": "#!/bin/sh\necho installed i386 libssl-dev\necho installed all meson\n",
    "bin/apt-get": '#!/bin/sh\necho "$@" >>asked\n',
    "bin/sudo": '#!/bin/sh\nexec "$@"\n',
}


class Tree:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(TOP / "scripts", folder / "scripts")
        shutil.copy(TOP / "meson_options.txt", folder)
        for name, text in PROJECT.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
            (folder / name).chmod(0o755)

    def run(self, command, **variables):
        environment = {"PATH": f"{self.folder}/bin:{os.environ['PATH']}", **variables}
        done = subprocess.run(command.split(), cwd=self.folder, env=environment, text=True,
                              capture_output=True)
        assert done.returncode == 0, done.stdout + done.stderr

    def built(self, name):
        return (self.folder / "build" / name).exists()

    def installed(self):
        return (self.folder / "asked").read_text().split()


@pytest.fixture
def tree(tmp_path):
    return Tree(tmp_path)


@pytest.mark.parametrize("before", ["true", "scripts/build", "meson setup build -Dtests=false"])
@pytest.mark.parametrize("script, needs", [("scripts/bench", "tests/bench/probe"),
                                           ("scripts/simulate", "tests/ns3/odmrp-ns3")])
def test_a_script_builds_what_it_runs(tree, before, script, needs):
    tree.run(before)
    tree.run(script)
    assert tree.built(needs)


def test_the_benchmark_of_installed_programs_builds_only_its_probe(tree):
    tree.run("scripts/bench", ODMRP_BIN=str(tree.folder / "bin"))
    assert tree.built("tests/bench/probe") and not tree.built("app/odmrpd")


def test_an_adapter_that_is_built_already_still_gets_its_plots(tree):
    tree.run("scripts/simulate", ODMRP_NS3="adapter")
    assert "python3-matplotlib" in tree.installed() and "libns3-dev" not in tree.installed()


def test_an_interrupted_set_up_is_finished(tree):
    tree.run("meson setup build")
    (tree.folder / "build/build.ninja").unlink()
    tree.run("scripts/build")
    assert tree.built("app/odmrpd")


def test_a_package_of_another_architecture_does_not_count(tree):
    tree.run("scripts/build")
    assert "libssl-dev" in tree.installed() and "meson" not in tree.installed()


def test_the_package_builds_with_what_the_lists_install():
    control = (TOP / "scripts/packaging/debian/control").read_text()
    wanted = re.search(r"^Build-Depends:((?:.|\n )*)", control, re.M)[1]
    names = {re.match(r"\s*([\w.+-]+)", entry)[1] for entry in wanted.split(",")}
    listed = (TOP / "scripts/packages/build.txt").read_text().split()
    assert names - set(listed) == {"debhelper-compat"}
