using System.Collections;
using System.Numerics.Tensors;

namespace Haplotint.Strains;

/// <summary>The <see cref="ReadAssignment"/> of every fragment, packed, and a sample of reads in detail.</summary>
internal sealed class ReadTable : IReadOnlyList<ReadAssignment>
{
    private const double SampledPerStrain = 60;
    private const ulong Sampling = 4;

    private readonly NameList names;
    private readonly (int Start, int End, float Probability, int Strain)[] entries;

    /// <param name="found">The finished search.</param>
    /// <param name="strains">Its strains, in its order.</param>
    /// <param name="ranks">The index in the result of each of them.</param>
    /// <param name="start">The position of the segment's first base.</param>
    public ReadTable(Reconstruction found, FinishedStrain[] strains, int[] ranks, int start)
    {
        var store = found.Reads.Store;
        (names, entries) = (store.Names, new (int, int, float, int)[store.FragmentCount]);
        var readCounts = new int[strains.Length];
        foreach (byte strain in found.Reads.StrainOf)
            readCounts[strain]++;

        var sample = new List<SampledRead>();
        found.Reads.ForEach((in read) =>
        {
            if (!read.Placement.IsPlaced)
                return;
            var strain = strains[read.Strain];
            int first = start + strain.ColumnNear(read.Placement.Start), last = start + strain.ColumnNear(read.End - 1);
            ref var entry = ref entries[read.Fragment];
            if (entry.End == 0)
            {
                Span<float> chances = stackalloc float[strains.Length];
                found.Search.Abundance.Chances(found.Matrix.RowOf[read.Fragment], chances);
                int best = TensorPrimitives.IndexOfMax(chances);
                entry = (first, last, chances[best], ranks[best]);
            }
            (entry.Start, entry.End) = (Math.Min(entry.Start, first), Math.Max(entry.End, last));
            if (Hash.Uniform(read.Header.Key, Sampling) * readCounts[read.Strain] >= SampledPerStrain)
                return;
            int[] mismatches = [.. MismatchesOf(read, found.Reads.Drafts[read.Strain], store.GoodFrom[read.Header.Kind])
                .Select(position => start + strain.ColumnNear(position))];
            lock (sample)
                sample.Add(new SampledRead(names[read.Fragment], ranks[read.Strain], first, last, mismatches));
        });
        Sample = [.. sample.OrderBy(read => (read.Strain, read.Start, read.End))
            .ThenBy(read => read.Name, StringComparer.Ordinal)];
    }

    public IReadOnlyList<SampledRead> Sample { get; }

    public int Count => entries.Length;

    public ReadAssignment this[int index] => entries[index] is var (start, end, probability, strain) && end > 0
        ? new ReadAssignment(names[index], strain, probability, start, end)
        : new ReadAssignment(names[index], null, 0, 0, 0);

    public IEnumerator<ReadAssignment> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static List<int> MismatchesOf(in AlignedRead read, Draft draft, int goodFrom)
    {
        var positions = new List<int>();
        for (var stretch = read.Stretches; stretch.Next();)
        {
            var calls = read.Calls.Slice(stretch.Offset, stretch.Length);
            for (int i = 0; (i = Mismatches.Next(calls, draft.Bases.AsSpan(stretch.Position), i)) < calls.Length; i++)
            {
                if (calls[i] >= goodFrom)
                    positions.Add(stretch.Position + i);
            }
        }
        return positions;
    }
}
