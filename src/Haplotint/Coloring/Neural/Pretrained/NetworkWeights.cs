using System.Globalization;

namespace Haplotint.Coloring.Neural.Pretrained;

/// <summary>The pretrained network's learnt numbers, and the text file that holds them.</summary>
internal sealed class NetworkWeights
{
    public const int Inputs = 12, Units = 24;

    // Raise it with any change to what the network computes, since old weights would load and give nonsense.
    private const int FormatVersion = 1;
    private const string Magic = "haplotint-weights";

    private static readonly Lazy<NetworkWeights> Embedded = new(() =>
    {
        var assembly = typeof(NetworkWeights).Assembly;
        using var text = new StreamReader(assembly.GetManifestResourceStream("shipped.weights")!);
        return Parse(text.ReadToEnd().Split('\n'), "the shipped weights");
    });

    public static NetworkWeights Shipped => Embedded.Value;

    /// <summary>A row for each hidden unit: the weight of each input, then the unit's weight in the output.</summary>
    public Parameter Table { get; } = new(Units, Inputs + 1);

    public static NetworkWeights Random(Rng rng)
    {
        var weights = new NetworkWeights();
        weights.Table.Randomize(rng, Inputs);
        return weights;
    }

    /// <param name="lines">The file's lines. Blank ones and those that begin with # are passed over.</param>
    /// <param name="name">What errors call the file.</param>
    public static NetworkWeights Parse(IEnumerable<string> lines, string name)
    {
        var weights = new NetworkWeights();
        int row = -1, number = 0;
        foreach (string line in lines)
        {
            number++;
            string[] fields = line.Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries);
            if (fields.Length == 0 || fields[0].StartsWith('#'))
                continue;
            if (row < 0 && fields is not [Magic, _])
                throw Error($"{name} is not a weights file");
            if (row < 0 && fields[1] != $"{FormatVersion}")
                throw Error($"{name} has another format version than {FormatVersion}, which this program reads");
            if (row >= Units)
                throw Error($"{name}, line {number}: more than {Units} rows of weights");
            if (row >= 0 && !TryParseRow(fields, weights.Table.Value[row]))
                throw Error($"{name}, line {number}: expected {Inputs + 1} numbers within ±{Limits.NetworkWeight}");
            row++;
        }
        return row == Units ? weights : throw Error($"{name} ends after {Math.Max(row, 0)} of {Units} rows of weights");
    }

    /// <param name="text">Receives the file.</param>
    /// <param name="origin">A line that says how the weights were made.</param>
    public void Write(TextWriter text, string origin)
    {
        text.Write($"{Magic} {FormatVersion}\n# {origin}\n");
        for (int row = 0; row < Units; row++)
        {
            var numbers = Table.Value[row].ToArray().Select(value => value.ToString(CultureInfo.InvariantCulture));
            text.Write($"{string.Join(' ', numbers)}\n");
        }
    }

    private static bool TryParseRow(string[] fields, Span<float> row)
    {
        bool valid = fields.Length == row.Length;
        for (int i = 0; valid && i < row.Length; i++)
        {
            valid = float.TryParse(fields[i], NumberStyles.Float, CultureInfo.InvariantCulture, out row[i])
                && Math.Abs(row[i]) <= Limits.NetworkWeight;
        }
        return valid;
    }

    private static HaplotintException Error(string fault) => new($"{fault}. Make the file with 'haplotint train'.");
}
