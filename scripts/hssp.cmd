@echo off
rem The hssp command on Windows, from this checkout. It makes .venv at first use.
python "%~dp0environment.py" .venv plot hssp %*
