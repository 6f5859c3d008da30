/** Problem 71 of Hock and Schittkowski, with x1 · x4 as a defined variable and with starts for the duals. */
export const HS071 = `g3 1 1 0	# problem hs071
 4 2 1 0 1	# variables, constraints, objectives, ranges, equations
 2 1
 0 0
 4 4 4
 0 0 0 1
 0 0 0 0 0
 8 4
 0 0
 1 0 0 0 0
S4 1 ipopt_zL_in
0 1.09
S1 1 priority
1 7
V4 0 0
o2
v0
v3
C0	#product
o2
o2
v4
v1
v2
C1
o54
4
o5
v0
s2
o5
v1
l2
o5
v2
n2
o5
v3
n2.0e0
O0 0
o2
v4
o54
3
v0
v1
v2
d2
0 0.55
1 -.16
x4
0 1
1 5
2 5
3 1
r
2 25
4 40
b
0 1 5
0 1 5
0 1 5
0 1 5
k3
2
4
6
J0 4
0 0
1 0
2 0
3 0
J1 4
0 0
1 0
2 0
3 0
G0 4
0 0
1 0
2 1
3 0
`;

/** A file that minimises the expression in two free variables. Its tokens are separated by spaces. */
export function objectiveFile(tokens: string) {
  const header = "g3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0";
  return `${header}\nO0 0\n${tokens.replaceAll(" ", "\n")}\nb\n3\n3\n`;
}

/** HS071 in a binary variant: "b", "z" (16-bit operators) or "h" (that, and 64-bit integers). */
export function binaryHs071(letter: string, littleEndian: boolean) {
  const lines = HS071.trimEnd().split("\n");
  const header = [letter + lines[0].slice(1), ...lines.slice(1, 10)].with(5, ` 0 0 ${littleEndian ? 1 : 2} 1`);
  const variant = letter.toLowerCase();
  const number = (value: string | number, bytes: number, real = false) => {
    const buffer = Buffer.alloc(bytes);
    if (real) buffer.writeDoubleLE(Number(value));
    else if (bytes === 8) buffer.writeBigInt64LE(BigInt(value));
    else buffer.writeIntLE(Number(value), 0, bytes);
    return littleEndian ? buffer : buffer.reverse();
  };
  const integer = (value: string | number) => number(value, variant === "h" ? 8 : 4);
  const real = (value: string) => number(value, 8, true);
  let segment = "";
  const body = lines.slice(10).flatMap((line) => {
    const text = line.split("\t")[0];
    const [start, fields] = [text[0], text.slice(1).split(" ").filter(Boolean)];
    if (/\d/.test(start)) {
      const [first, second] = text.split(" ");
      if (segment === "r" || segment === "b") return [Buffer.from(start), ...fields.map(real)];
      return second === undefined ? [integer(first)] : [integer(first), (segment === "S1" ? integer : real)(second)];
    }
    if (!"onslv".includes(start)) segment = start === "S" ? text.slice(0, 2) : start;
    const mark = Buffer.from(start);
    if (start === "S")
      return [mark, integer(fields[0]), integer(fields[1]), number(fields[2].length, 4), Buffer.from(fields[2])];
    if (start === "l") return [mark, number(fields[0], 4)];
    if (start === "n") return [mark, real(fields[0])];
    if (start === "s" || (start === "o" && variant !== "b")) return [mark, number(fields[0], 2)];
    return [mark, ...fields.map(integer)];
  });
  return Buffer.concat([Buffer.from(`${header.join("\n")}\n`), ...body]);
}
