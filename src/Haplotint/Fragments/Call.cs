using System.Runtime.InteropServices;

namespace Haplotint.Fragments;

/// <summary>The allele that one fragment shows at one site.</summary>
/// <param name="Site">The site's index.</param>
/// <param name="Allele">The allele's index, from 0.</param>
/// <param name="Weight">What contradicting this call costs: 1 for plain MEC, else its Phred-scaled odds.</param>
[StructLayout(LayoutKind.Sequential, Pack = 2)] // Six bytes, where padding would make eight.
internal readonly record struct Call(int Site, byte Allele, byte Weight = 1);
