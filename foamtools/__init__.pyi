from .programs.discovery import SetupError as SetupError
from .studies import Outcome as Outcome
from .studies import report_study as report_study
from .studies import run_study as run_study
from .studies import write_cases as write_cases
