"""An install that has been moved serves users, plugin authors and programs, with no environment set."""
import shutil

import pytest
from program import BUILD, SOURCE, build_project, call


def test_the_main_job_runs_from_a_moved_install(prefix, tmp_path):
    (tmp_path / "jetflow").symlink_to(prefix / "bin" / "jetflow")
    data = prefix / "share/jetflow/pipelines/examples/heat.csv"
    assert "2t ∂t + x ∂x − u ∂u" in call("./jetflow", "discover", data, "--independent", "t,x", cwd=tmp_path, env={})
    assert f"From {prefix}/lib/jetflow/plugins/" in call("./jetflow", "stages", cwd=tmp_path, env={})


def test_the_template_plugin_passes_its_test_when_built_for_this_processor(prefix, tmp_path):
    built = build_project(prefix / "share/jetflow/template", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}",
                          "-DCMAKE_CXX_FLAGS=-O3 -march=native")
    assert "100% tests passed" in call(shutil.which("ctest"), "--output-on-failure", cwd=built, env={})


def test_a_plugin_with_another_eigen_set_up_is_refused_with_the_cure(prefix, tmp_path):
    eigen = call("pkg-config", "--cflags", "eigen3").split()
    command = ["c++", "-std=c++20", "-shared", "-fPIC", f"-I{prefix}/include", *eigen, "-o", tmp_path / "plain.so",
               prefix / "share/jetflow/template/logarithm.cpp"]
    listing = [prefix / "bin" / "jetflow", "stages", "--plugin", tmp_path / "plain.so"]
    call(*command)
    cure = [word for word in call(*listing, status=2).split() if word.startswith("-D")]
    call(*command, *cure)
    assert "logarithm" in call(*listing)


def test_a_program_finds_the_installed_library(prefix, tmp_path):
    built = build_project(SOURCE / "tests/library_use", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert call(built / "library_use", cwd=tmp_path, env={}) == "∂x + u ∂u\n"


def test_fetch_content_configures_the_whole_product(tmp_path):
    """Building it takes as long as the project's own build, so that is left to `make fetched`."""
    repository = tmp_path / "repository"
    shutil.copytree(SOURCE, repository, ignore=shutil.ignore_patterns("build", "build-*", ".git"))
    for command in [["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy"]]:
        call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", *command, cwd=repository)
    call("cmake", "-S", SOURCE / "tests/library_use", "-B", tmp_path / "build", "-G", "Ninja",
         f"-DJETFLOW_REPOSITORY=file://{repository}")
    commands = call("ninja", "-t", "commands", cwd=tmp_path / "build").splitlines()
    for product in ["libjetflow.so", "plugins/fourier.so", "bin/jetflow"]:
        assert any(product in command for command in commands)
    call("sh", "-c", next(line for line in commands if line.endswith("library_use/main.cpp")), cwd=tmp_path / "build")


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="no Debian tools")
def test_the_debian_package_runs_and_names_its_dependencies(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    package, = tmp_path.glob("*.deb")
    dependencies = call("dpkg-deb", "--field", package, "Depends")
    for library in ["libtbb", "libfmt", "libhwy", "libmatio", "libhdf5", "libeigen3-dev"]:
        assert library in dependencies
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    assert "valid" in call(tmp_path / "root/usr/bin/jetflow", "check", "fill-distance", env={})
