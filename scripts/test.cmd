@echo off
rem The tests on Windows. It makes .venv-test at first use; arguments go to pytest.
setlocal
cd /d "%~dp0.."
set launcher=python
python -c pass >nul 2>&1
if errorlevel 1 set launcher=py
%launcher% scripts\environment.py .venv-test test pytest --numprocesses auto --dist loadfile %*
