using Faint.Host.Plugins;
using Faint.Host.Running;

namespace Faint.Host.CommandLine;

internal static class Listing
{
    // PadRight would have to be compiled first.
    private const string Column = "                 ";

    public static int Print(Catalogue catalogue, Terminal terminal)
    {
        var text = new System.Text.StringBuilder();
        foreach (Plugin plugin in catalogue.Plugins)
        {
            text.AppendLine(Words.OneLine(plugin.Name + " " + (plugin.Version ?? "did not load: " + plugin.Fault)));
            Add(ContributionKind.Filter, "  filter   ");
            Add(ContributionKind.Command, "  command  ");
            Add(ContributionKind.Format, "  format   ");

            void Add(ContributionKind kind, string label)
            {
                foreach (Contribution item in plugin.Contributions)
                {
                    string gap = Column[Math.Min(item.Name.Length, Column.Length - 1)..];
                    if (item.Kind == kind)
                        text.AppendLine(Words.OneLine(label + item.Name + gap + item.Description));
                }
            }
        }

        terminal.Results.Write(text.ToString());
        return 0;
    }
}
