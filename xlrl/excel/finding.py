"""One entry of the doctor's report."""

import textwrap
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """With no remedy, all is well."""

    subject: str
    state: str
    remedy: str | None = None

    def __str__(self) -> str:
        if self.remedy is None:
            return f"ok    {self.subject}: {self.state}"
        return f"MEND  {self.subject}: {self.state}\n{textwrap.indent(self.remedy, ' ' * 6)}"
