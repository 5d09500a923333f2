"""Runs a script one line at a time. The engine sees only a cleaned copy of each, and none of the user's paths."""

import os
import re
from pathlib import Path

from dss import DSSException

from networks.errors import Fault, InputError, listed
from networks.opendss import files, permissions
from networks.opendss.engine import Engine, engine_message
from networks.opendss.language import Language, LineError, Word, line_of
from networks.opendss.records import CleanScript, Place
from networks.opendss.statements import Statements

DEEPEST_REDIRECT = 100
POSITIVE_SEQUENCE = "a positive-sequence equivalent is not modelled; give the circuit with its phases"


class ScriptRunner:
    """`shown_as` is the master's path as the user wrote it. Messages name the other files from there."""

    def __init__(self, engine: Engine, master: Path, shown_as: str) -> None:
        self.script = CleanScript()
        self.statements = Statements()
        self.files: dict[Path, None] = {}
        self.warnings: list[str] = []
        self.is_geographic = False
        self._engine = engine
        self._language = Language(engine)
        self._master = master
        self._shown_as = shown_as
        self._folder = master.parent
        self._open_files: list[Path] = []
        self._place = Place(shown_as, 1)
        self._skipped: dict[str, list[Place]] = {}
        self._coordinates: list[tuple[Place, str]] = []
        self._is_snapshot = True

    def run(self) -> None:
        """Run the master, solve the base case and place the buses."""
        try:
            self._run_file(self._master)
        except LineError as error:
            raise InputError(self._place.fault(str(error))) from None
        except DSSException as error:
            raise InputError(self._place.fault(engine_message(error))) from None
        finally:
            self._tell_what_was_skipped()
        self._engine.announce(self._shown_as)
        if not self._engine.dss.NumCircuits:
            message = "this script defines no circuit; give the master file, which has the command New Circuit"
            raise InputError(Fault(message, self._shown_as))
        try:
            if not self._engine.solve_base_case():
                self.warnings.append("The controls do not settle in the base case, and are frozen where they stopped.")
        except DSSException as error:
            raise InputError(Fault(f"the base case fails: {engine_message(error)}", self._shown_as)) from None
        self._place_buses()

    def _run_file(self, path: Path) -> None:
        if any(path.samefile(other) for other in self._open_files):
            raise LineError(
                f"the redirects form a cycle: {' > '.join(file.name for file in [*self._open_files, path])}"
            )
        if len(self._open_files) == DEEPEST_REDIRECT:
            raise LineError(f"redirects are nested more than {DEEPEST_REDIRECT} deep")
        self._open_files.append(path)
        self.files[path] = None
        self._folder = path.parent
        shown = self._shown(path)
        for number, line in files.script_lines(files.text_of(path)):
            self._place = Place(shown, number)
            self._engine.announce(self._place)
            words = self._language.words(line)
            if words:
                self._run_line(words)
        self._open_files.pop()

    def _shown(self, path: Path) -> str:
        if path.anchor != self._master.anchor:
            return str(path)
        return os.path.normpath(Path(self._shown_as).parent / os.path.relpath(path, self._master.parent))

    def _run_line(self, words: list[Word]) -> None:
        first, *rest = words
        if first.name:
            self._assign(first, rest)
            return
        command = self._language.commands.whole(first.value)
        if command is None:
            raise LineError(f"'{first.value[:80]}' is not a command of OpenDSS")
        if command in ("new", "edit", "batchedit"):
            self._define(command, rest)
        elif command in ("more", "m", "~"):
            self._continue(rest)
        elif command in ("set", "solve"):
            self._set(command, rest)
        elif command in ("redirect", "compile"):
            self._redirect(command, rest)
        elif command == "cd":
            self._change_folder(rest[0].value if rest else "")
        elif command == "var":
            self._language.variables.update({word.name.lower(): word.value for word in rest if word.name})
        elif command in ("clear", "clearall"):
            self._clear()
        elif command == "makeposseq":
            raise LineError(POSITIVE_SEQUENCE)
        elif command == "estimate":
            self._send("allocateloads")
            self._skip("the export of estimate")
        elif command in permissions.COORDINATE_COMMANDS:
            self._keep_coordinates(command, rest)
        elif command in permissions.PLAIN_COMMANDS:
            self._send(command, *rest)
        else:
            self._skip(command)

    def _send(self, *words: Word | str) -> None:
        command = line_of(*words)
        self._engine.run(command)
        self.script.commands.append(command)

    def _skip(self, what: str) -> None:
        self._skipped.setdefault(what, []).append(self._place)

    def _tell_what_was_skipped(self) -> None:
        items = []
        for what, places in self._skipped.items():
            more = f", and {len(places) - 1} more" if len(places) > 1 else ""
            items.append(f"{what} ({places[0]}{more})")
        if items:
            self.warnings.append(
                "A script may only build the circuit and solve snapshots, so these were skipped: "
                f"{listed(items, most=len(items))}."
            )

    def _clear(self) -> None:
        self._send("clear")
        self.statements = Statements()
        self._coordinates.clear()
        self.is_geographic = False
        self._is_snapshot = True

    def _define(self, command: str, words: list[Word]) -> None:
        if not words or not "object".startswith(words[0].name.lower()):
            raise LineError(f"{command} must be followed by an object, such as Line.650632")
        target = Word("", words[0].value)
        name = target.value.lower()
        if command == "new" and name.startswith("circuit."):
            name = "vsource.source"
        kind, _, pattern = target.value.partition(".")
        properties = self._properties(name, words[1:])
        self._send(command, target, *properties)
        if command == "new":
            self.statements.places[name] = self._place
        for edited in self._matching(kind, pattern) if command == "batchedit" else [name]:
            self.statements.record(edited, properties)

    def _matching(self, kind: str, pattern: str) -> list[str]:
        try:
            expression = re.compile(pattern, re.IGNORECASE)
        except re.error as error:
            raise LineError(f"'{pattern[:80]}' is not a regular expression: {error}") from error
        names = [name for name in self.statements.places if name.startswith(f"{kind.lower()}.")]
        return [name for name in names if expression.search(name.partition(".")[2])]

    def _continue(self, words: list[Word]) -> None:
        active = self._engine.dss.ActiveClass
        if not self._engine.dss.NumCircuits or not active.ActiveClassName:
            raise LineError("this line continues an object, but none has been named")
        name = f"{active.ActiveClassName}.{active.Name}".lower()
        properties = self._properties(name, words)
        self._send("more", *properties)
        self.statements.record(name, properties)

    def _assign(self, first: Word, rest: list[Word]) -> None:
        """A line like `Load.671.kW=100`, or `kW=100` for the active object."""
        target, _, name = first.name.rpartition(".")
        words = [Word(name, first.value), *rest]
        if target:
            self._define("edit", [Word("", target), *words])
        else:
            self._continue(words)

    def _properties(self, name: str, words: list[Word]) -> list[Word]:
        kind = name.partition(".")[0]
        cleaned = []
        for word in self._language.properties(kind).spelt_out(words, f"a property of {name}"):
            if not permissions.is_allowed(kind, word):
                self._skip(f"{kind} {word.name}")
            elif word.name in permissions.FILE_PROPERTIES:
                cleaned.append(Word(word.name, self._copy(word.value, is_text="csv" in word.name)))
            elif word.name != "memorymapping":
                cleaned.append(self._with_copied_array(word))
        return cleaned

    def _with_copied_array(self, word: Word) -> Word:
        inner = self._language.words(word.value) if "=" in word.value else []
        if not inner or not inner[0].name:
            return word
        given = inner[0].name.lower()
        key = next((key for key in permissions.FILE_KEYS if key.startswith(given) or given.startswith(key)), None)
        if key is None:
            return word
        return Word(word.name, line_of(Word(key, self._copy(inner[0].value, is_text=key == "file")), *inner[1:]))

    def _copy(self, name: str, is_text: bool) -> str:
        """Put a data file into the engine's folder, and give its name there."""
        path = files.find_file(self._folder, name)
        if path is None:
            raise LineError(f"the file '{name}' was not found")
        self.files[path] = None
        data = files.text_of(path).encode() if is_text else files.content(path)
        copy = next((copy for copy, kept in self.script.data_files.items() if kept == data), None)
        if copy is None:
            copy = f"data{len(self.script.data_files)}.dat"
            self.script.data_files[copy] = data
            Path(copy).write_bytes(data)
        return copy

    def _set(self, command: str, words: list[Word]) -> None:
        options = []
        for word in self._language.options.spelt_out(words, "an option of OpenDSS"):
            initial = word.value[0].lower()
            if word.name == "cktmodel" and initial == "p":
                raise LineError(POSITIVE_SEQUENCE)
            if word.name == "loadmodel" and initial == "a":
                raise LineError("LoadModel=Admittance is not modelled; give the loads Model=2 instead")
            if word.name == "mode":
                self._is_snapshot = initial == "s"
                if self._is_snapshot:
                    options.append(Word("mode", "snapshot"))
                else:
                    self._skip(f"set mode={word.value[:20].lower()}")
            elif word.name == "datapath":
                self._change_folder(word.value)
            elif word.name in permissions.OPTIONS:
                options.append(self._with_copied_array(word))
            else:
                self._skip(f"set {word.name}")
        if options:
            self._send("set", *options)
        if command == "solve":
            if self._is_snapshot:
                self._send("solve")
            else:
                self._skip("solve in another mode")

    def _change_folder(self, name: str) -> None:
        """Such a path is often that of the author's own computer."""
        folder = files.find(self._folder, name)
        if folder is not None and folder.is_dir():
            self._folder = folder
        else:
            self.warnings.append(f"{self._place}: the folder '{name}' was not found, so the present one is kept.")

    def _redirect(self, command: str, words: list[Word]) -> None:
        if not words:
            raise LineError(f"{command} must be followed by a file")
        name = words[0].value
        folder = self._folder
        path = files.find_file(folder, name) or files.find_file(folder, f"{name}.dss")
        if path is None:
            raise LineError(f"the file '{name}' was not found")
        self._run_file(path)
        self._folder = path.parent if command == "compile" else folder

    def _keep_coordinates(self, command: str, words: list[Word]) -> None:
        if command in ("buscoords", "latlongcoords"):
            name = words[0].value if words else ""
            path = files.find_file(self._folder, name)
            if path is None:
                self.warnings.append(f"{self._place}: the file of coordinates '{name}' was not found.")
                return
            self.files[path] = None
            words = [Word("", f"coordinates{len(self._coordinates)}.dat")]
            Path(words[0].value).write_bytes(files.text_of(path).encode())
            self.is_geographic = command == "latlongcoords"
        self._coordinates.append((self._place, line_of(command, *words)))

    def _place_buses(self) -> None:
        for place, command in self._coordinates:
            self._engine.announce(place)
            try:
                self._engine.run(command)
            except DSSException as error:
                self.warnings.append(f"{place}: some coordinates could not be read: {engine_message(error)}")
        self._engine.announce(self._shown_as)
