"""Writes the fuzzers' first inputs, into a folder for each below the one given."""
import io
import sys
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file


def npy(array: object) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, np.asarray(array))
    return buffer.getvalue()


def netcdf(version: int) -> bytes:
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w", version=version) as file:
        file.createDimension("t", None)
        file.createDimension("x", 3)
        file.createVariable("t", "d", ("t",))[:] = [0, 1]
        field = file.createVariable("u", "h", ("t", "x"))
        field[:] = np.arange(6).reshape(2, 3)
        field.scale_factor = 0.5
        field._Unsigned = "true"
        file.variables["t"].units = "hours since 2024-01-01"
        file.createVariable("side", "c", ("t", "x"))[:] = [list("ab "), list("cde")]
        file.flush()
        return buffer.getvalue()


TABLES = ["t,u\n" + "1,2\n" * 70,
          'Title,,\n,t (s),"θ"\n,s,1\n0,1.5,NA\n1,"1,234.5",2e-3\n2,(3.5),4%\nEnd\n',
          "# t x u\r\n1.0D-3 −2 +.5 # note\r\n1.0-100 3 nan\r\n",
          't;θ;note\n01/02/2024 1:30:00 PM;1.234,5;"a\n""b"""\n13/02/2024 10:00:00;0,5;\n',
          "t θ\n2024-03-01 10:00:00.5+01:00 1\n2024-03-02 11:00:00Z 2\n",
          "% θ  u (K) @ t=0, k=1  u (K) @ t=1, k=1\n0 1.000-2.000\n1 3 4\n\n\n2 5 6\n$$EOE\nnotes 1\n",
          "θ,0,0.5,1\n1,2,3,4\n2,3,4,5\n", "# t U\n0 (1 2 3)\n1 ((4 5) 6)\n2 (7 8 9)\n",
          "run,t,day,θ\na,00:01.5,20240228,(1+2j)\n#1,00:02,20240229,3i\nb,1 days 07:00:00,20240301,1\n",
          "t,θ\nTue Feb 20 09:00:00 2024,1\n2024-02,2\n2024-02-21T09 CET,3\n"]
# The rows of a sheet, its styles and its shared texts.
WORKBOOK = "\0".join([
    '<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>θ</t></is></c></row>'
    + '<row><c r="B" s="1"><v>45350.25</v></c><c><v>1.5E-2</v></c><c t="e"><v>#N/A</v></c></row>' * 2,
    '<numFmt numFmtId="164" formatCode="[$-409]d\\-mmm [h]"/><cellXfs><xf/><xf numFmtId="164"/></cellXfs>',
    "<si><r><t>t</t></r><rPh><t>x</t></rPh></si>"])
EQUATIONS = ["u_t + uu_x = nu*u_{x,x}, v_t = (K(u) v_x)_x", "y'' + 2y' = y(x)^2 sin x",
             "d2u/dx2 = ∂²u/∂x∂t + d/dx (u²)",
             r"i\psi_t = -\frac{\partial^2 \psi}{\partial x^2} + |\psi|^2 \psi + \ddot{u}",
             "Eq(Derivative(u(t, x), (x, 2)), diff(u(t,x), x$2))", "D[u[t, x], {x, 2}] == Sin[u[t, x]] + ∂_x^2 u"]
SEEDS = {
    "table": [text.encode() for text in TABLES] + [TABLES[1].encode("utf-16"), TABLES[1].encode("cp1253")],
    "npy": [npy(np.ones((2, 3), ">f2", order="F")), npy([1j]), npy(["ab", "c"]), npy(np.ones(2, "M8[ms]")),
            npy(np.ones(2, [("t", "i1"), ("u", "f4", (2,))])), npy(np.ones(2, [("a", [("b", "M8[M]")])]))],
    "workbook": [WORKBOOK.encode()],
    "netcdf": [netcdf(1), netcdf(2)],
    "expression": [text.encode() for text in ("02t x² - sin(θ)^-1.5e3/atan2(t, pi)", "0u_x - `x`**2",
                                              "10 < t <= 1 and not (x != 2 or abs(θ) > 3)")],
    "notation": [f"{declared}{text}".encode() for text in EQUATIONS for declared in "01"],
    "json": [b'{ // note\n "a": [1, 2.5, "\\u00e9",], /* note */ "b": {"c": null},}', '{"θ": true}'.encode("utf-16")],
}

for target, seeds in SEEDS.items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / str(number)).write_bytes(seed)
