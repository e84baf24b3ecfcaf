@echo off
rem The tests on Windows. It makes .venv-test at first use; arguments go to pytest.
setlocal
cd /d "%~dp0.."
python scripts\environment.py .venv-test test,lint pytest --numprocesses auto --dist loadfile %*
