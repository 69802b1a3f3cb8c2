namespace Haplotint.Alleles;

/// <summary>What a read could look like around a site, if it has one of the site's alleles.</summary>
/// <param name="Allele">Which allele.</param>
/// <param name="Codes">The bases; where a neighboring variant allows several, all their bits.</param>
/// <param name="Runs">The length of the run of one base that each lies in.</param>
internal readonly record struct Template(byte Allele, byte[] Codes, byte[] Runs);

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
    private const int MostNeighbors = 2, MostNeighborAlleles = 4;

    private readonly ReferenceWindow reference;
    private readonly List<Variant> neighbors;
    private Template[]? templates;

    public SiteWindow(IReadOnlyList<Variant> variants, int index, ReferenceWindow reference)
    {
        (Variant, this.reference) = (variants[index], reference);
        (CoreStart, CoreEnd) = Extent(Variant);
        int flank = Variant.ChangesLength ? Flank : Flank / 2;
        (Start, End) = (CoreStart - flank, CoreEnd + flank);

        neighbors = [];
        for (int i = index - 1; i >= 0 && variants[i].Position >= Start - 2 * LongestShift; i--)
            Consider(variants[i]);
        for (int i = index + 1; i < variants.Count && variants[i].Position < End + LongestShift; i++)
            Consider(variants[i]);
        int indels = neighbors.Exists(other => other.ChangesLength) ? TakeInIndels() : 0;

        ChangesLength = Variant.ChangesLength;
        LongestTemplate = End - Start + 2 * Slack + indels * LongestShift;
        foreach (var edit in Variant.Edits)
            LongestTemplate += edit.Bases.Length;
        if (CoreEnd - CoreStart == 1 && !ChangesLength && indels == 0)
            AlleleOfBase = AllelesByBase();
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

    /// <summary>For a lone SNV, which a clean alignment settles: each base code's allele, or -1.</summary>
    public sbyte[]? AlleleOfBase { get; }

    /// <summary>Each allele with each combination of neighboring indels.</summary>
    public Template[] Templates => templates ??= BuildTemplates();

    /// <summary>The template that a piece from <see cref="Start"/> to <see cref="End"/> equals, or -1.</summary>
    public int TemplateSpelledBy(ReadOnlySpan<byte> piece)
    {
        int index = Templates.Length - 1;
        while (index >= 0 && !piece.SequenceEqual(Templates[index].Codes.AsSpan(Slack..^Slack)))
            index--;
        return index;
    }

    /// <summary>Keeps the nearest indels among the neighbors, and widens the window around them.</summary>
    private int TakeInIndels()
    {
        var indels = neighbors.Where(other => other.ChangesLength)
            .OrderBy(other => Math.Abs(other.Position - Variant.Position)).ToList();
        neighbors.RemoveAll(indels.Skip(MostNeighbors).Contains);
        foreach (var (from, to) in indels.Take(MostNeighbors).Select(Extent))
            (Start, End) = (Math.Min(Start, from - Slack), Math.Max(End, to + Slack));
        return Math.Min(indels.Count, MostNeighbors);
    }

    private void Consider(Variant other)
    {
        var (from, to) = Extent(other);
        if (to <= Start || from >= End)
            return;
        if (other.Reference.Length <= LongestShift && other.Alleles.All(allele => allele.Length <= LongestShift))
            neighbors.Add(other);
    }

    private (int Start, int End) Extent(Variant variant)
    {
        int from = int.MaxValue, to = int.MinValue;
        foreach (var edit in variant.Edits)
        {
            if (!edit.IsNone)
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

    private sbyte[] AllelesByBase()
    {
        var alleleOf = new sbyte[16];
        Array.Fill(alleleOf, (sbyte)-1);
        int plain = Array.FindIndex(Variant.Edits, edit => edit.IsNone);
        // Where one site is split over two records, the other's ALT counts as this one's REF.
        foreach (var neighbor in neighbors)
        {
            foreach (var edit in neighbor.Edits.Where(edit => edit.Start == CoreStart && edit.Bases.Length == 1))
                alleleOf[ReferenceWindow.Code(edit.Bases[0])] = (sbyte)plain;
        }
        for (int allele = 0; allele < Variant.Alleles.Length; allele++)
            alleleOf[ReferenceWindow.Code(Variant.Alleles[allele][CoreStart - Variant.Position])] = (sbyte)allele;
        alleleOf[ReferenceWindow.Any] = -1;
        return alleleOf;
    }

    private Template[] BuildTemplates()
    {
        int from = Start - Slack;
        var background = new byte[End + Slack - from];
        for (int i = 0; i < background.Length; i++)
            background[i] = reference[from + i];
        List<Edit[]> combinations = [[]];
        foreach (var neighbor in neighbors)
        {
            if (neighbor.ChangesLength)
            {
                var choices = neighbor.Edits.Take(MostNeighborAlleles);
                combinations = [.. combinations.SelectMany(_ => choices, (chosen, edit) => (Edit[])[.. chosen, edit])];
                continue;
            }
            foreach (var edit in neighbor.Edits)
            {
                for (int at = Math.Max(edit.Start, from); at < Math.Min(edit.End, from + background.Length); at++)
                    background[at - from] |= ReferenceWindow.Code(edit.Bases[at - edit.Start]);
            }
        }

        var built = new List<Template>();
        for (int allele = 0; allele < Variant.Edits.Length; allele++)
        {
            foreach (var others in combinations)
                built.Add(Apply((byte)allele, [Variant.Edits[allele], .. others], background, from));
        }
        return [.. built];
    }

    /// <summary>The background after the edits, less any that overlaps an earlier one.</summary>
    private static Template Apply(byte allele, Edit[] edits, byte[] background, int offset)
    {
        for (int i = 1; i < edits.Length; i++)
        {
            if (Array.Exists(edits[..i], edits[i].Overlaps))
                edits[i] = new Edit(0, 0, "");
        }
        if (edits.Length > 1)
            Array.Sort(edits, (x, y) => (x.Start, x.End).CompareTo((y.Start, y.End)));
        var codes = new List<byte>(background.Length);
        int done = 0;
        foreach (var edit in edits)
        {
            if (edit.IsNone)
                continue;
            codes.AddRange(background.AsSpan(done..(edit.Start - offset)));
            foreach (char letter in edit.Bases)
                codes.Add(ReferenceWindow.Code(letter));
            done = edit.End - offset;
        }
        codes.AddRange(background.AsSpan(done));

        byte[] all = [.. codes], runs = new byte[all.Length];
        for (int from = 0, to; from < all.Length; from = to)
        {
            for (to = from + 1; to < all.Length && all[to] == all[from] && all[to] != ReferenceWindow.Any;)
                to++;
            for (int i = from; i < to; i++)
                runs[i] = (byte)Math.Min(to - from, ReferenceWindow.LongestRun);
        }
        return new Template(allele, all, runs);
    }
}
