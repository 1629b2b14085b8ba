"""An IfcPatch recipe that adds the reinforcement."""

import logging
from typing import Any

import rcbim


class Patcher:
    def __init__(self, file: Any, logger: logging.Logger | None = None, code: str = "", project: str = "") -> None:
        """Design the concrete of the model, and add its reinforcement.

        :param code: bael99, bael91, ec2-fr or ec2.
        :param project: The path of an rcbim.toml.
        """
        self.file, self.logger, self.project = file, logger or logging.getLogger("rcbim"), project
        self.flags: dict[str, Any] = {"code": code} if code else {}

    def patch(self) -> None:
        settings = rcbim.read_project(self.project, **self.flags) if self.project else rcbim.Settings(**self.flags)
        result = rcbim.run(self.file, settings, progress=self.logger.info)
        for member in (member for member in result.members if member.status in ("failed", "unsupported")):
            self.logger.warning("%s %s: %s", member.status, member.element, member.reason)
        for warning in result.to_dict()["warnings"]:
            self.logger.warning("%s", warning)
