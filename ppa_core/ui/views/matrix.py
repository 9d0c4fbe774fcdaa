"""G₀ with its numbers, and the four effective parameters."""

import math

import numpy as np
import streamlit as st

from ...methods import PPPA


def tex(value: float, digits: int = 4) -> str:
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return rf"{mantissa}\cdot10^{{{int(exponent)}}}" if exponent else mantissa


def explain(point: PPPA) -> None:
    left, right = st.columns([3, 2])
    with left:
        _matrix(point)
    with right:
        _effective(point)


def _matrix(point: PPPA) -> None:
    st.subheader("The matrix", anchor=False)
    check = point.feasibility()
    symbols = r"\sigma+\frac{\varepsilon^2-1}{s}&0&-\varepsilon\\0&\rho+\frac{\tau^2-1}{s}&-\tau\\-\varepsilon&-\tau&s"
    if math.isnan(check.eigenvalues[0]):
        st.latex(rf"G_0=\begin{{pmatrix}}{symbols}\end{{pmatrix}}\quad\text{{is undefined at }}s=0")
        return
    numbers = r"\\".join("&".join(map(tex, row)) for row in point.g0())
    st.latex(rf"G_0=\begin{{pmatrix}}{symbols}\end{{pmatrix}}=\allowbreak\begin{{pmatrix}}{numbers}\end{{pmatrix}}")
    eigenvalues = [0.0, *check.eigenvalues[1:]] if check.singular else check.eigenvalues.tolist()
    sizes = np.abs(eigenvalues).tolist()
    ratio = max(sizes) / min(sizes) if min(sizes) else math.inf
    condition = tex(ratio) if math.isfinite(ratio) else r"\infty"
    listed = r",\ ".join(map(tex, eigenvalues))
    st.markdown(
        f"Its eigenvalues are ${listed}$, and its condition number is ${condition}$.\n\n"
        r"The proximal matrix is $G=M^\top(G_0\otimes I)\,M$ with $M=\operatorname{diag}(A,B,I)$. "
        "So $G$ is positive definite when $G_0$ is and both $A$ and $B$ have full column rank. "
        "On the lasso, $G$ has the same three eigenvalues, each $n$ times."
    )


def _effective(point: PPPA) -> None:
    st.subheader("Five parameters are four", anchor=False)
    if point.s and point.tau:
        names = (
            r"\bar\sigma&=\sigma+(\tau^2-1)/s",
            r"\bar\rho&=\rho+(\tau^2-1)/s",
            r"\beta&=\tau^2/s",
            r"\kappa&=\varepsilon/\tau",
        )
        lines = r"\\".join(f"{name}&&={tex(value)}" for name, value in zip(names, point.effective(), strict=True))
        st.latex(rf"\begin{{alignedat}}{{2}}{lines}\end{{alignedat}}")
    st.markdown(
        r"A run depends only on $\bar\sigma,\bar\rho,\beta,\kappa$: scaling $\tau$ only changes $\lambda$'s unit, "
        r"and the other four can make up for it. In these terms the region is $\bar\sigma>\beta$ and "
        r"$(\bar\sigma-\beta)(\bar\rho-\beta)>\beta^2\kappa^2$."
    )
