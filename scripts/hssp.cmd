@echo off
rem The hssp command on Windows, from this checkout. It makes .venv at first use.
setlocal
set launcher=python
python -c pass >nul 2>&1
if errorlevel 1 set launcher=py
%launcher% "%~dp0environment.py" .venv plot hssp %*
