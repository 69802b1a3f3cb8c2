using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Haplotint.Cli;

/// <summary>Options that take a number within limits, and name those limits when they refuse one.</summary>
internal static class Numbers
{
    public static Option<int> Whole(string name, string description, int lowest, int highest) =>
        Within(name, description, "a whole number", NumberStyles.Integer, lowest, highest);

    public static Option<double> Real(string name, string description, double lowest, double highest) =>
        Within(name, description, "a number", NumberStyles.Float, lowest, highest);

    /// <summary>The option's value, or null where the user did not give it.</summary>
    public static T? Given<T>(this ParseResult parsed, Option<T> option)
        where T : struct => parsed.GetResult(option) is null ? null : parsed.GetValue(option);

    private static Option<T> Within<T>(
        string name, string description, string kind, NumberStyles style, T lowest, T highest)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (!T.TryParse(text, style, CultureInfo.InvariantCulture, out T value)
                    || !(value >= lowest && value <= highest))
                    result.AddError($"{name} must be {kind} from {lowest} to {highest}, not '{text}'.");
                return value;
            },
        };
}
