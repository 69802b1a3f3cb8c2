namespace Haplotint.Strains;

/// <summary>
/// A strain for each fragment, drawn by its chances. Where strains are the same, each so gets its share of the reads,
/// and not the most frequent one all of them.
/// </summary>
internal sealed class Assignment
{
    private const int FragmentsPerJob = 8192;
    private const double SureChance = 0.9;
    private const ulong Drawing = 3;

    /// <summary>Puts every fragment in one strain.</summary>
    public Assignment(int fragments)
    {
        (StrainOf, IsSure) = (new byte[fragments], new bool[fragments]);
        Array.Fill(IsSure, true);
    }

    public Assignment(CallMatrix matrix, Abundance abundance, int strains, List<uint> keys, RunContext context)
        : this(keys.Count)
    {
        context.ForRuns(keys.Count, FragmentsPerJob, (from, end) =>
        {
            var chances = new float[strains];
            for (int f = from; f < end; f++)
            {
                abundance.Chances(matrix.RowOf[f], chances);
                int strain = 0;
                double left = Hash.Uniform(keys[f], Drawing);
                while (strain + 1 < strains && (left -= chances[strain]) > 0)
                    strain++;
                (StrainOf[f], IsSure[f]) = ((byte)strain, chances[strain] >= SureChance);
            }
        });
    }

    public byte[] StrainOf { get; }

    /// <summary>Whether the fragment could hardly be another strain's.</summary>
    public bool[] IsSure { get; }
}
