#!/usr/bin/env python3
"""A stand-in for the tools of LLVM 24: those of LLVM 22, with their text respelled on the way in and out.

`llvm24.py FOLDER` puts opt, clang++ and llvm-dis there, and `respell`, which filters a text. Their bitcode
is that of LLVM 22 under a newer name. $FAULT=launder makes opt's output lose every launder.
"""
import os
import re
import struct
import subprocess
import sys
from pathlib import Path

STRIP = r"call ptr @llvm\.strip\.invariant\.group\.p0\((ptr[^()]*(?:\(\d+\)[^()]*)?)\)(?: #\d+)?"
# "22" and "24" as they stand in the name of the producer: six bits for each character, with '0' at 52.
RELEASE_BITS = {release: (52 + release // 10) | (52 + release % 10) << 6 for release in (22, 24)}


def new_float(match: re.Match[str]) -> str:
    value = struct.unpack(">d", bytes.fromhex(match[2].rjust(16, "0")))[0]
    if abs(value) == float("inf"):
        return f"{match[1]}{value:+}"
    bits = struct.pack(">f" if match[1].startswith("float") else ">d", value)
    return f"{match[1]}f0x{bits.hex().upper()}"


def old_float(match: re.Match[str]) -> str:
    is_bits = match[2].startswith("f0x")
    bits = bytes.fromhex(match[2][3:]) if is_bits else b""
    value = struct.unpack(">f" if len(bits) == 4 else ">d", bits)[0] if is_bits else float(match[2])
    return f"{match[1]}0x{struct.pack('>d', value).hex().upper()}"


def respell_line(line: str) -> str:
    line = re.sub(r"(@_Z\w+D[12]Ev\(ptr [^,)]*?)(dereferenceable\((\d+)\))", r"\1dead_on_return(\3) \2", line)
    line = re.sub(r"target_mem0: (\w+), target_mem1: \1", r"target_mem: \1", line)
    line = re.sub(r"\b((?:float|double) (?:noundef )?)0x([0-9A-F]{1,16})\b", new_float, line)
    line = re.sub(r'^(!\d+) = distinct !\{\1, (!"[^":]*")\}', r"\1 = distinct !{\1, i1 false, \2}", line)
    line = line.replace("ptr dead_on_return noundef", "ptr nofreeobj noundef dead_on_return")
    return line.replace("clang version 22.", "clang version 24.")


def respell(text: str) -> str:
    text = re.sub(r"(?m)(?:^module asm .*\n)+",
                  lambda lines: 'module asm(target_cpu: "x86-64")\n' + lines[0].replace("module asm ", "    "), text)
    text = re.sub(r"(?m)^declare ptr @llvm\.strip\..*\n", "", text)
    text = re.sub(r"(?:tail )?" + STRIP, lambda call: f"bitcast ptr {call[1].split()[-1]} to ptr", text)
    return "\n".join(map(respell_line, text.split("\n")))


def unspell(text: str) -> str:
    text = re.sub(r'module asm\(.*\)\n((?:    ".*\n)*)', lambda lines: lines[1].replace('    "', 'module asm "'), text)
    text = re.sub(r" dead_on_return\(\d+\)|nofreeobj |i1 false, (?=!\")", "", text)
    text = re.sub(r"target_mem: (\w+)", r"target_mem0: \1, target_mem1: \1", text)
    return re.sub(r"\b((?:float|double) (?:noundef )?)(f0x\w+|[+-]inf)", old_float, text)


def relabel(data: bytes, old: int, new: int) -> bytes:
    """Renames the producer of bitcode. Its digits follow "LLVM", in the first record."""
    head = int.from_bytes(data[:32], "little")
    llvm = sum((26 + ord(letter) - ord("A")) << 6 * i for i, letter in enumerate("LLVM"))
    for place in range(32 * 8 - 36):
        if head >> place & (1 << 36) - 1 == llvm | RELEASE_BITS[old] << 24:
            head ^= (RELEASE_BITS[old] ^ RELEASE_BITS[new]) << place + 24
    return head.to_bytes(32, "little") + data[32:]


def convert(data: bytes) -> bytes:
    return relabel(data, 22, 24) if data.startswith(b"BC") else respell(data.decode()).encode()


def run_filter(tool: str, arguments: list[str]) -> int:
    if any(re.search(r"default<O[sz]>", argument) for argument in arguments):
        sys.exit('LLVM ERROR: The optimization level "Os" is no longer supported.')
    data = b"" if "-print-pipeline-passes" in arguments else sys.stdin.buffer.read()
    data = relabel(data, 24, 22) if data.startswith(b"BC") else unspell(data.decode()).encode()
    run = subprocess.run([tool + "-22", *arguments], input=data, capture_output=True, check=False)
    for stream, output in (sys.stdout, run.stdout), (sys.stderr, run.stderr):
        if os.environ.get("FAULT") == "launder":
            launder = rb"(?:tail )?call ptr @llvm\.launder\.invariant\.group\.p0\(ptr[^%]*(%[\w.]+)\)"
            before, mark, after = output.partition(b"IR Dump After") if stream is sys.stderr else (b"", b"", output)
            output = before + mark + re.sub(launder, rb"bitcast ptr \1 to ptr", after)
        stream.buffer.write(convert(output))
    return run.returncode


def run_clang(arguments: list[str]) -> int:
    if "-print-prog-name=opt" in arguments:
        print(Path(sys.argv[0]).with_name("opt"))
        return 0
    for i, argument in enumerate(arguments):
        if argument.endswith(".ll") and arguments[i - 1] != "-o":
            arguments[i] = argument + ".22.ll"
            Path(arguments[i]).write_text(unspell(Path(argument).read_text()))
    code = subprocess.run(["clang++-22", *arguments], check=False).returncode
    if code == 0 and "-emit-llvm" in arguments and "-o" in arguments and "-###" not in arguments:
        output = Path(arguments[arguments.index("-o") + 1])
        output.write_bytes(convert(output.read_bytes()))
    return code


def main() -> int:
    tool, arguments = Path(sys.argv[0]).name, sys.argv[1:]
    if tool == "llvm24.py":
        Path(arguments[0]).mkdir(parents=True)
        for name in "opt", "clang++", "llvm-dis", "respell":
            Path(arguments[0], name).symlink_to(Path(__file__).resolve())
    elif tool == "respell":
        sys.stdout.write(respell(sys.stdin.read()))
    elif "--version" in arguments:
        print("clang version 24.0.0git" if tool == "clang++" else "LLVM version 24.0.0git")
    else:
        return run_clang(arguments) if tool == "clang++" else run_filter(tool, arguments)
    return 0


sys.exit(main())
