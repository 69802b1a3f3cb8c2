using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Haplotint.Alleles;

/// <summary>A site with the stretch around it in which a read's alignment cannot be trusted.</summary>
internal sealed class SiteWindow
{
    /// <summary>
    /// Bases on each side that anchor an indel; half do for an SNV. More cost time, fewer leave it adrift.
    /// </summary>
    public const int Flank = 14;

    /// <summary>How far a window may reach past its variant.</summary>
    public const int Reach = 200;

    // The templates reach this much further than the read's piece, whose ends may be off by a gap or two.
    private const int Slack = 2;

    // A repeat is followed this far, and a neighboring indel is tried only if it is no longer.
    private const int LongestShift = 60;

    // Each neighboring indel multiplies the templates by its alleles.
    private const int MostNeighbors = 2;

    private readonly ReferenceWindow reference;
    private InlineArray16<sbyte> alleleOfBase;
    private List<Variant>? neighbors;

    public SiteWindow(IReadOnlyList<Variant> variants, int index, ReferenceWindow reference)
    {
        (Variant, this.reference) = (variants[index], reference);
        ChangesLength = Variant.ChangesLength;
        (CoreStart, CoreEnd) = Extent(Variant);
        int flank = ChangesLength ? Flank : Flank / 2;
        (Start, End) = (CoreStart - flank, CoreEnd + flank);
        for (int i = index - 1; i >= 0 && variants[i].Position >= Start - 2 * LongestShift; i--)
            Consider(variants[i]);
        for (int i = index + 1; i < variants.Count && variants[i].Position < End + LongestShift; i++)
            Consider(variants[i]);
        int indels = neighbors?.Exists(other => other.ChangesLength) == true ? TakeInIndels(neighbors) : 0;
        LongestTemplate = End - Start + 2 * Slack + indels * LongestShift;
        foreach (string allele in Variant.Alleles)
            LongestTemplate += Variant.EditOf(allele).Bases.Length;
        IsLoneSnv = CoreEnd - CoreStart == 1 && !ChangesLength && indels == 0;
        if (IsLoneSnv)
            FindAllelesOfBases();
    }

    public Variant Variant { get; }

    /// <summary>The bases that the alleles change, with any repeat along which an indel can slide.</summary>
    public int CoreStart { get; }

    public int CoreEnd { get; }

    public int Start { get; private set; }

    public int End { get; private set; }

    public bool ChangesLength { get; }

    /// <summary>No template is longer.</summary>
    public int LongestTemplate { get; }

    /// <summary>Whether a clean alignment settles it.</summary>
    public bool IsLoneSnv { get; }

    public Template[] Templates => field ??= Template.AllOf(Variant, Neighbors, reference, Start - Slack, End + Slack);

    private ReadOnlySpan<Variant> Neighbors => CollectionsMarshal.AsSpan(neighbors);

    /// <summary>For a lone SNV: the allele that a base code stands for, or -1.</summary>
    public int AlleleOf(int code) => alleleOfBase[code];

    /// <summary>The template that a piece from <see cref="Start"/> to <see cref="End"/> equals, or -1.</summary>
    public int TemplateSpelledBy(ReadOnlySpan<byte> piece)
    {
        int index = Templates.Length - 1;
        while (index >= 0 && !piece.SequenceEqual(Templates[index].Codes.AsSpan(Slack..^Slack)))
            index--;
        return index;
    }

    /// <summary>Keeps the nearest indels among the neighbors, and widens the window around them.</summary>
    private int TakeInIndels(List<Variant> near)
    {
        int[] indels = [.. Enumerable.Range(0, near.Count).Where(i => near[i].ChangesLength)
            .OrderBy(i => Math.Abs(near[i].Position - Variant.Position))];
        foreach (int i in indels.AsSpan(0, Math.Min(indels.Length, MostNeighbors)))
        {
            var (from, to) = Extent(near[i]);
            (Start, End) = (Math.Min(Start, from - Slack), Math.Max(End, to + Slack));
        }

        if (indels.Length > MostNeighbors)
            neighbors = [.. near.Where((_, i) => Array.IndexOf(indels, i) < MostNeighbors)];
        return Math.Min(indels.Length, MostNeighbors);
    }

    private void Consider(Variant other)
    {
        var (from, to) = Extent(other);
        if (to <= Start || from >= End)
            return;
        if (other.Reference.Length <= LongestShift && other.Alleles.All(allele => allele.Length <= LongestShift))
            (neighbors ??= new List<Variant>(1)).Add(other);
    }

    private (int Start, int End) Extent(Variant variant)
    {
        int from = int.MaxValue, to = int.MinValue;
        foreach (string allele in variant.Alleles)
        {
            if (variant.EditOf(allele) is { IsNone: false } edit)
                (from, to) = (Math.Min(from, edit.Start - Slide(edit, -1)), Math.Max(to, edit.End + Slide(edit, 1)));
        }
        return from <= to ? (from, to) : (variant.Position, variant.Position);
    }

    /// <summary>How far an insertion or a deletion can move in one direction and give the same sequence.</summary>
    private int Slide(Edit edit, int direction)
    {
        int length = edit.End - edit.Start + edit.Bases.Length, moved = 0;
        if (edit.End > edit.Start && edit.Bases.Length > 0)
            return 0;
        for (; moved < LongestShift; moved++)
        {
            int inUnit = direction > 0 ? moved % length : length - 1 - moved % length;
            byte repeated = edit.Bases.Length > 0
                ? ReferenceWindow.Code(edit.Bases[inUnit])
                : reference[edit.Start + inUnit];
            int next = direction > 0 ? edit.End + moved : edit.Start - 1 - moved;
            if (repeated == ReferenceWindow.Any || repeated != reference[next])
                break;
        }
        return moved;
    }

    private void FindAllelesOfBases()
    {
        Span<sbyte> alleleOf = alleleOfBase;
        alleleOf.Fill(-1);
        int plain = Array.IndexOf(Variant.Alleles, Variant.Reference);

        // Where one site is split over two records, the other's ALT counts as this one's REF.
        foreach (var neighbor in Neighbors)
        {
            foreach (string allele in neighbor.Alleles)
            {
                if (neighbor.EditOf(allele) is { Bases: [char letter] } edit && edit.Start == CoreStart)
                    alleleOf[ReferenceWindow.Code(letter)] = (sbyte)plain;
            }
        }

        for (int allele = 0; allele < Variant.Alleles.Length; allele++)
            alleleOf[ReferenceWindow.Code(Variant.Alleles[allele][CoreStart - Variant.Position])] = (sbyte)allele;
        alleleOf[ReferenceWindow.Any] = -1;
    }
}
